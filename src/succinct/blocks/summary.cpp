#include "src/succinct/blocks/summary.hpp"

#include <algorithm>

#include "src/succinct/huffman.hpp"

namespace calzone {
namespace {

// After a few changes the tallies are nearly in order, where this beats std::sort.
void insertion_sort(std::span<Summary::Tally> tallies) {
  for (size_t at = 1; at < tallies.size(); ++at) {
    const Summary::Tally tally = tallies[at];
    size_t to = at;
    for (; to > 0 && tallies[to - 1].count > tally.count; --to) tallies[to] = tallies[to - 1];
    tallies[to] = tally;
  }
}

}  // namespace

Summary::Summary(std::span<const uint16_t> symbols) : rows_(symbols.size()) {
  std::array<uint32_t, Symbols::kAlphabet> counts{};
  std::array<uint16_t, Symbols::kAlphabet> seen;
  size_t letters = 0;
  for_each_run(symbols, [&](uint16_t symbol, size_t length) {
    last_ = {symbol, static_cast<uint32_t>(length)};
    if (letters == 0) first_ = last_;
    seen[letters] = symbol;
    letters += counts[symbol] == 0 ? 1 : 0;
    counts[symbol] += last_.length;
    count_run(last_.length, 1);
  });
  tallies_.reserve(letters);
  for (size_t at = 0; at < letters; ++at) tallies_.push_back({seen[at], counts[seen[at]]});
  insertion_sort(tallies_);
}

void Summary::count_run(uint32_t length, uint32_t times) {
  for (size_t at = 0; at < runs_.size(); ++at)
    runs_[at] += times * (((length - 1) >> kLengthBits[at]) + 1);
}

void Summary::clear() {
  rows_ = 0;
  tallies_.clear();
  runs_ = {};
}

void Summary::append(const Summary& next) {
  std::array<uint16_t, Symbols::kAlphabet> place{};
  for (size_t at = 0; at < tallies_.size(); ++at)
    place[tallies_[at].symbol] = static_cast<uint16_t>(at + 1);
  for (const Tally& tally : next.tallies_) {
    if (place[tally.symbol] == 0) {
      tallies_.push_back(tally);
    } else {
      tallies_[place[tally.symbol] - 1].count += tally.count;
    }
  }
  insertion_sort(tallies_);

  std::ranges::transform(runs_, next.runs_, runs_.begin(), std::plus());
  Run last = next.last_;
  if (rows_ == 0) {
    first_ = next.first_;
  } else if (last_.symbol == next.first_.symbol) {
    const uint32_t joined = last_.length + next.first_.length;
    count_run(last_.length, -1U);
    count_run(next.first_.length, -1U);
    count_run(joined, 1);
    if (first_.length == rows_) first_.length = joined;
    if (last.length == next.rows_) last.length = joined;
  }
  last_ = last;
  rows_ += next.rows_;
}

std::optional<Coding> Summary::as_runs(unsigned row_bits) const {
  if (rows_ > kMostBlockRows) return std::nullopt;
  const unsigned beside_head = 8 - bits_for(tallies_.size() - 1);
  std::optional<Coding> best;
  for (size_t at = 0; at < runs_.size(); ++at) {
    const unsigned bits = kLengthBits[at];
    if ((bits != beside_head && bits < 8) || runs_[at] > RunForm::kMostRuns) continue;
    const uint64_t size =
        Block::header_size(tallies_.size(), row_bits) + RunForm::size(runs_[at], bits);
    if (!best || size < best->size) best = {Form::kRuns, size, bits};
  }
  return best;
}

template <unsigned kDigitBits>
std::optional<Coding> Summary::as_tree(unsigned row_bits) const {
  using Tree = TreeForm<kDigitBits>;
  std::array<uint64_t, Symbols::kAlphabet> weights;
  std::ranges::transform(tallies_, weights.begin(), &Tally::count);
  const auto [digits, levels] =
      huffman_size(std::span(weights).first(tallies_.size()), kDigitBits, Tree::kMostLevels);
  if (digits + rows_ > UINT16_MAX) return std::nullopt;
  return Coding{kDigitBits == 1 ? Form::kBinaryTree : Form::kWideTree,
                Block::header_size(tallies_.size(), row_bits) + Tree::size(levels, digits)};
}

template std::optional<Coding> Summary::as_tree<1>(unsigned) const;
template std::optional<Coding> Summary::as_tree<2>(unsigned) const;

}  // namespace calzone
