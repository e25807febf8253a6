#include "src/construct/block_order.hpp"

#include <array>
#include <mutex>

#include "src/base/vectors.hpp"
#include "src/succinct/bitmap.hpp"

namespace calzone {
namespace {

// For each offset of a pattern, the length of its match with the pattern's start (the Z algorithm).
// The lengths are computed on demand.
class SelfMatches {
 public:
  explicit SelfMatches(Bytes pattern) : pattern_(pattern), lengths_(pattern.size()) {}

  // `place` must be at least 1.
  uint64_t at(uint64_t place) {
    for (; known_ <= place; ++known_) {
      uint64_t length = known_ < last_.end
                            ? std::min<uint64_t>(lengths_[known_ - last_.begin], last_.end - known_)
                            : 0;
      while (known_ + length < pattern_.size() && pattern_[length] == pattern_[known_ + length])
        ++length;
      if (known_ + length > last_.end) last_ = {known_, known_ + length};
      lengths_[known_] = static_cast<uint32_t>(length);
    }
    return lengths_[place];
  }

 private:
  Bytes pattern_;
  Buffer<uint32_t> lengths_;
  uint64_t known_ = 1;
  Range last_;  // the match that reaches furthest
};

constexpr size_t kQuickBytes = 8;

// For 16 places, whether their first kQuickBytes are greater than the pattern's, and whether equal.
std::pair<uint32_t, uint32_t> compare_starts(const uint8_t* bytes, const uint8_t* pattern) {
  auto greater = Chars{} != Chars{};
  auto equal = ~greater;
  for (size_t at = 0; at < kQuickBytes; ++at) {
    const auto own = load_unaligned<Chars>(bytes + at);
    greater |= equal & (own > pattern[at]);
    equal &= own == pattern[at];
  }
  return {true_bytes(greater), true_bytes(equal)};
}

// For each place in the block, whether the suffix there is greater than the tail. The block is
// matched against the tail's start as it streams by.
Bits compare_with_tail(const TextSource& text, Range block, const OrderBits& tail_order) {
  const uint64_t size = block.size();
  const uint64_t tail = text.length - block.end;
  Bits greater(size);
  if (tail == 0) {
    std::ranges::fill(greater.bytes(), UINT8_MAX);
    return greater;
  }
  const Buffer<uint8_t> pattern(size);
  text.read(block.end, pattern.span());
  SelfMatches matches(pattern.span());

  // The block from `place` matches the first `matched` bytes of the pattern. The match ends at the
  // byte being scanned.
  uint64_t place = 0;
  uint64_t matched = 0;
  // Sets the bit of `place`, and of the following places that mismatch within the current match.
  // Stops at the first place that still matches.
  const auto settle = [&](bool is_greater) {
    greater.set(place, is_greater);
    uint64_t by = 1;
    for (; by < matched && matches.at(by) < matched - by; ++by)
      greater.set(place + by, pattern[by + matches.at(by)] > pattern[matches.at(by)]);
    place += by;
    matched -= by;
  };
  text.scan(block, [&](uint64_t /*position*/, Bytes piece) {
    for (size_t at = 0; at < piece.size(); ++at) {
      // Most places differ from the pattern within a few bytes.
      while (matched == 0 && at + sizeof(Chars) + kQuickBytes <= piece.size()) {
        const auto [greater_bits, equal_bits] = compare_starts(&piece[at], pattern.data());
        const unsigned settled = lowest_one(equal_bits | 1U << sizeof(Chars));
        greater.set_some(place, greater_bits & low_bits(settled));
        place += settled;
        at += settled;
        if (equal_bits != 0) break;
      }
      const uint8_t byte = piece[at];
      while (matched > 0 && byte != pattern[matched]) settle(byte > pattern[matched]);
      if (byte == pattern[matched]) {
        ++matched;
      } else {
        greater.set(place++, byte > pattern[0]);
      }
    }
  });

  // A suffix that matches up to the block's end compares with the tail as the tail compares with
  // its own suffix after the match.
  const uint64_t first = (tail - matched) / 8 * 8;
  const Bits order(tail - first);
  tail_order.read(first, order.bytes());
  while (place < size) settle(!order[tail - matched - first]);
  return greater;
}

// The block, re-encoded for sorting. The value of its last byte is split into two letters,
// according to whether the following suffix is greater than the tail. That makes 257 letters, so
// the rarest two adjacent letters share a byte value. If both occur, a second byte distinguishes
// them.
struct Renamed {
  Buffer<uint8_t> bytes;
  Bitmap second_bytes;
};

Renamed rename(const TextSource& text, Range block, const Bits& greater, const Job& job) {
  const uint64_t size = block.size();
  Renamed renamed = {Buffer<uint8_t>(size + size / 128), {}};
  uint8_t* const bytes = renamed.bytes.data();
  text.read(block.begin, {bytes, size});
  const uint8_t last = bytes[size - 1];
  const auto letter_at = [bytes, last, size, &greater](uint64_t at) -> size_t {
    return bytes[at] + (bytes[at] + ((at + 1 == size) | greater[at + 1]) > last ? 1 : 0);
  };

  std::array<uint64_t, UINT8_MAX + 2> counts{};
  std::mutex mutex;
  job.for_chunks("renaming", size, kMiB, [&](uint64_t begin, uint64_t end) {
    std::array<decltype(counts), 4> tables{};
    for (uint64_t at = begin; at < end; ++at) ++tables[at % tables.size()][letter_at(at)];
    const std::lock_guard lock(mutex);
    for (const auto& table : tables)
      std::ranges::transform(table, counts, counts.begin(), std::plus());
  });
  const auto added_by = [&](size_t low) {
    return counts[low] == 0 || counts[low + 1] == 0 ? 0 : counts[low] + counts[low + 1];
  };
  size_t shared = 0;
  for (size_t low = 1; low <= UINT8_MAX; ++low)
    shared = added_by(low) < added_by(shared) ? low : shared;

  const uint64_t added = added_by(shared);
  if (added == 0) {
    job.for_chunks("renaming", size, kMiB, [=](uint64_t begin, uint64_t end) {
      for (uint64_t at = begin; at < end; ++at) {
        const size_t letter = letter_at(at);
        bytes[at] = static_cast<uint8_t>(letter - (letter > shared ? 1 : 0));
      }
    });
    renamed.bytes.shrink(size);
    return renamed;
  }
  Bitmap::Builder second_bytes(size + added);
  for (uint64_t at = size, out = size + added; at-- > 0;) {
    const size_t letter = letter_at(at);
    if (letter - shared < 2) {
      bytes[--out] = static_cast<uint8_t>(letter - shared);
      second_bytes.set(out);
    }
    bytes[--out] = static_cast<uint8_t>(letter - (letter > shared ? 1 : 0));
  }
  renamed.bytes.shrink(size + added);
  renamed.second_bytes = std::move(second_bytes).finish();
  return renamed;
}

}  // namespace

SuffixArray sort_block(const TextSource& text, Range block, const OrderBits& tail_order,
                       const Job& job) {
  const Renamed renamed = rename(text, block, compare_with_tail(text, block, tail_order), job);
  SuffixArray suffixes(renamed.bytes.span(), job);
  if (renamed.bytes.size() == block.size()) return suffixes;

  suffixes.visit([&]<class Position>(std::span<Position> positions) {
    constexpr size_t kAhead = 32;
    size_t kept = 0;
    for (size_t row = 0; row < positions.size(); ++row) {
      renamed.second_bytes.prefetch(positions[std::min(row + kAhead, positions.size() - 1)]);
      const uint64_t position = positions[row];
      if (renamed.second_bytes[position]) continue;
      positions[kept++] = static_cast<Position>(position - renamed.second_bytes.rank(position));
    }
  });
  suffixes.keep_first(block.size() + 1);
  return suffixes;
}

}  // namespace calzone
