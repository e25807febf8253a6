#include "src/engine/tree/lcp.hpp"

#include <numeric>

#include "src/base/error.hpp"

namespace calzone {
namespace {

// Computes an LCP value by comparing two suffixes, starting from a lower bound. The bounds come
// from the values at every kStep-th position, which are first computed in text order (Karkkainen,
// Manzini and Puglisi, 2009).
class SharedPrefixes {
 public:
  SharedPrefixes(const SuffixArray& suffixes, Bytes text, std::optional<uint8_t> stop,
                 const Job& job)
      : text_(text),
        has_stop_(stop.has_value()),
        stop_(stop.value_or(0)),
        sampled_(text.size() / kStep + 1) {
    suffixes.visit([&](auto positions) {
      job.for_chunks("sampling prefixes", positions.size(), 1 << 20,
                     [&](uint64_t begin, uint64_t end) {
                       for (uint64_t row = begin; row < end; ++row) {
                         if (positions[row] % kStep == 0)
                           sampled_[positions[row] / kStep] = positions[row - (row > 0 ? 1 : 0)];
                       }
                     });
    });
    // Each chunk starts with no lower bound, and may have to compare the whole text. So there are
    // few chunks.
    const uint64_t chunk = divide_up(sampled_.size(), 64);
    job.for_chunks("comparing samples", sampled_.size(), chunk, [&](uint64_t begin, uint64_t end) {
      for (uint64_t at = begin, known = 0; at < end; ++at, known -= std::min(known, kStep)) {
        calzone::prefetch(text_.data() + sampled_[std::min(at + 8, end - 1)]);
        sampled_[at] = known = shared(at * kStep, sampled_[at], known);
      }
    });
  }

  void prefetch_bound(uint64_t position) const { calzone::prefetch(&sampled_[position / kStep]); }

  // For the suffix at a position, and that of the row before.
  uint64_t bound(uint64_t position) const {
    return Range{position % kStep, sampled_[position / kStep]}.size();
  }

  uint64_t shared(uint64_t one, uint64_t other, uint64_t known) const {
    const uint64_t most = text_.size() - std::max(one, other);
    for (; known + sizeof(Chars) <= most; known += sizeof(Chars)) {
      const auto bytes = load_unaligned<Chars>(&text_[one + known]);
      const uint32_t ends = true_bytes(bytes != load_unaligned<Chars>(&text_[other + known])) |
                            (has_stop_ ? true_bytes(bytes == stop_) : 0);
      if (ends != 0) return known + lowest_one(ends);
    }
    while (known < most && text_[one + known] == text_[other + known] &&
           !(has_stop_ && text_[one + known] == stop_))
      ++known;
    return known;
  }

 private:
  static constexpr uint64_t kStep = 32;

  Bytes text_;
  bool has_stop_;
  uint8_t stop_;
  Buffer<uint64_t> sampled_;
};

}  // namespace

Lcp::Lcp(const SuffixArray& suffixes, Bytes text, std::optional<uint8_t> stop, const Job& job) {
  constexpr uint64_t kChunk = uint64_t{1} << 16;
  constexpr uint64_t kAhead = 16;
  const SharedPrefixes prefixes(suffixes, text, stop, job);
  const uint64_t rows = suffixes.rows();
  Buffer<uint8_t> bytes(round_up(rows + 1, kBlock));
  std::vector<uint64_t> minima(bytes.size() / kBlock);
  std::vector<uint64_t> large_before(minima.size() + 1);
  std::vector<Packed> large(divide_up(bytes.size(), kChunk));
  job.for_chunks("comparing suffixes", bytes.size(), kChunk, [&](uint64_t begin, uint64_t end) {
    std::vector<uint64_t> values(end - begin);
    suffixes.visit([&](auto positions) {
      for (uint64_t row = std::max<uint64_t>(begin, 1); row < std::min(end, rows); ++row) {
        prefixes.prefetch_bound(positions[std::min(row + 2 * kAhead, rows - 1)]);
        const uint64_t soon = std::min(row + kAhead, rows - 1);
        for (const uint64_t position : {positions[soon], positions[soon - 1]})
          calzone::prefetch(text.data() + position + prefixes.bound(positions[soon]));
        values[row - begin] =
            prefixes.shared(positions[row], positions[row - 1], prefixes.bound(positions[row]));
      }
    });
    for (uint64_t first = begin; first < end; first += kBlock) {
      const auto block = std::span(values).subspan(first - begin, kBlock);
      std::ranges::transform(block, &bytes[first], [](uint64_t value) {
        return static_cast<uint8_t>(std::min<uint64_t>(value, kLarge));
      });
      minima[first / kBlock] = std::ranges::min(block);
      large_before[first / kBlock + 1] = std::count(&bytes[first], &bytes[first] + kBlock, kLarge);
    }
    std::erase_if(values, [](uint64_t value) { return value < kLarge; });
    large[begin / kChunk] = pack(values);
  });

  std::partial_sum(large_before.begin(), large_before.end(), large_before.begin());
  PackedBuilder all(large_before.back(),
                    low_bits(std::ranges::max_element(large, {}, &Packed::width)->width()));
  uint64_t index = 0;
  for (Packed& some : large) {
    for (uint64_t at = 0; at < some.size(); ++at) all.set(index++, some[at]);
    some = {};
  }
  bytes_ = Array<uint8_t>(std::move(bytes));
  large_ = std::move(all).finish();
  large_before_ = pack(large_before);
  minima_ = Minima(std::move(minima));
}

uint64_t Lcp::bytes_below(uint64_t block, uint64_t bound) const {
  const auto byte = static_cast<uint8_t>(std::min<uint64_t>(bound, kLarge));
  uint64_t below = 0;
  for (uint64_t at = 0; at < kBlock; at += sizeof(Chars))
    below |= uint64_t{true_bytes(sixteen(block * kBlock + at) < byte)} << at;
  return below;
}

uint64_t Lcp::large_index(uint64_t row) const {
  return large_before_[row / kBlock] + ones(~bytes_below(row / kBlock, kLarge) & low_bits(row));
}

std::optional<uint64_t> Lcp::next_in_block(uint64_t from, uint64_t bound) const {
  const uint64_t below = bytes_below(from / kBlock, bound) >> from % kBlock;
  const uint64_t end = from + (below != 0 ? lowest_one(below) : kBlock - from % kBlock);
  if (bound > kLarge && from < end) {
    for (uint64_t index = large_index(from); from < end; ++from) {
      if (large_[index++] < bound) return from;
    }
  }
  return below != 0 ? std::optional(end) : std::nullopt;
}

std::optional<uint64_t> Lcp::previous_in_block(uint64_t last, uint64_t bound) const {
  const uint64_t below = bytes_below(last / kBlock, bound) << (~last % kBlock);
  const uint64_t passed = below != 0 ? std::countl_zero(below) : last % kBlock + 1;
  if (bound > kLarge && passed > 0) {
    for (uint64_t index = large_index(last), back = 0; back < passed; ++back) {
      if (large_[index - back] < bound) return last - back;
    }
  }
  return below != 0 ? std::optional(last - passed) : std::nullopt;
}

uint64_t Lcp::least_in_block(Range rows) const {
  uint64_t least = UINT64_MAX;
  for (uint64_t first = rows.begin; first < rows.end; first += sizeof(Chars))
    least =
        std::min<uint64_t>(least, least_byte({first, std::min(first + sizeof(Chars), rows.end)}));
  if (least != kLarge) return least;
  least = UINT64_MAX;
  for (uint64_t first = large_index(rows.begin), at = 0; at < rows.size(); ++at)
    least = std::min(least, large_[first + at]);
  return least;
}

uint64_t Lcp::far_next_below(uint64_t from, uint64_t bound) const {
  std::optional<uint64_t> found = next_in_block(from, bound);
  if (!found) found = next_in_block(minima_.next_below(from / kBlock + 1, bound) * kBlock, bound);
  if (!found) fail_damaged();
  return *found;
}

uint64_t Lcp::far_previous_below(uint64_t last, uint64_t bound) const {
  std::optional<uint64_t> found = previous_in_block(last, bound);
  if (!found)
    found = previous_in_block(minima_.previous_below(last / kBlock, bound) * kBlock + kBlock - 1,
                              bound);
  if (!found) fail_damaged();
  return *found;
}

uint64_t Lcp::far_least(Range rows) const {
  const Range whole = {divide_up(rows.begin, kBlock), rows.end / kBlock};
  if (whole.end < whole.begin) return least_in_block(rows);
  return std::min({least_in_block({rows.begin, whole.begin * kBlock}), minima_.least(whole),
                   least_in_block({whole.end * kBlock, rows.end})});
}

}  // namespace calzone
