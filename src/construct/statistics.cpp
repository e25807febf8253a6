#include "src/construct/statistics.hpp"

#include <algorithm>
#include <cmath>

namespace calzone {
namespace {

double times_log(uint64_t count) {
  return count < 2 ? 0 : static_cast<double>(count) * std::log2(static_cast<double>(count));
}

// Sorted suffixes come grouped by context, and within a context by the byte that follows.
class OrderCounter {
 public:
  explicit OrderCounter(size_t order = 0) : order_(order) {}

  // `shared` is how many bytes the suffix has in common with the one before it.
  void add(size_t suffix_length, size_t shared) {
    if (shared <= order_) bits_ -= times_log(std::exchange(with_byte_, 0));
    if (shared < order_) close_context();
    if (suffix_length <= order_) return;
    ++with_byte_;
    ++in_context_;
  }

  Statistics::Order finish(uint64_t text_length) {
    bits_ -= times_log(with_byte_);
    close_context();
    return {bits_ > 0 ? bits_ / static_cast<double>(text_length) : 0, contexts_};
  }

 private:
  void close_context() {
    contexts_ += in_context_ > 0 ? 1 : 0;
    bits_ += times_log(std::exchange(in_context_, 0));
  }

  size_t order_;
  uint64_t with_byte_ = 0;
  uint64_t in_context_ = 0;
  uint64_t contexts_ = 0;
  double bits_ = 0;
};

void count_alphabet(Bytes text, Statistics& found) {
  std::array<uint64_t, 256> counts{};
  for (const uint8_t byte : text) ++counts[byte];
  double matches = 0;
  for (const uint64_t count : counts) {
    found.alphabet_size += count > 0 ? 1 : 0;
    matches += std::pow(static_cast<double>(count), 2);
  }
  if (matches > 0)
    found.inverse_match_probability = std::pow(static_cast<double>(text.size()), 2) / matches;
}

}  // namespace

Statistics statistics(Bytes text, const SuffixArray& suffixes, const Job& job) {
  constexpr size_t kAhead = 32;
  constexpr size_t kRowsPerReport = size_t{1} << 20;
  constexpr int kTerminator = -1;
  Statistics found;
  count_alphabet(text, found);
  std::array<OrderCounter, std::tuple_size_v<decltype(found.orders)>> counters;
  for (size_t order = 0; order < counters.size(); ++order) counters[order] = OrderCounter(order);

  suffixes.visit([&](auto positions) {
    Bytes previous;
    int previous_symbol = kTerminator - 1;
    for (size_t row = 0; row < positions.size(); ++row) {
      if (row % kRowsPerReport == 0) job.report("counting contexts", row, positions.size());
      if (row + kAhead < positions.size()) prefetch(text.data() + positions[row + kAhead]);
      const uint64_t position = positions[row];
      const Bytes start = text.subspan(position, std::min(counters.size(), text.size() - position));
      const auto shared =
          static_cast<size_t>(std::ranges::mismatch(start, previous).in1 - start.begin());
      for (OrderCounter& counter : counters) counter.add(start.size(), shared);
      previous = start;
      const int symbol = position == 0 ? kTerminator : text[position - 1];
      found.bwt_runs += std::exchange(previous_symbol, symbol) != symbol ? 1 : 0;
    }
  });
  for (size_t order = 0; order < counters.size(); ++order)
    found.orders[order] = counters[order].finish(text.size());
  return found;
}

}  // namespace calzone
