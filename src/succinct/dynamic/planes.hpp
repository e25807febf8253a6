// One tier of a leaf's symbols, in codes of a fixed width.
//
// The most frequent symbols are the tier's letters. The highest code is an escape, and the escaped
// symbols make up the next tier. The codes are stored as bit planes, in groups of 64.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "src/base/vectors.hpp"

namespace calzone {

struct Tier {
  static constexpr unsigned kWidest = 4;
  static constexpr uint16_t kNoLetter = UINT16_MAX;

  uint16_t size;
  uint16_t width;  // 0 if the tier is not used
  std::array<uint16_t, size_t{1} << kWidest> letters;

  unsigned escape() const { return (1U << width) - 1; }
  // The last group is never full, and its unused bits are zeros.
  uint64_t bytes(uint64_t more = 0) const { return ((size + more) / 64 + 1) * width * 8; }

  unsigned code_of(uint64_t symbol) const {
    const auto* const all = reinterpret_cast<const uint8_t*>(letters.data());
    const auto wanted = static_cast<uint16_t>(symbol);
    return std::min(lowest_one(equal_bytes(all, wanted) | equal_bytes(all + 16, wanted) << 16) / 2,
                    escape());
  }
};

// Returns the position of the set bit that has `index` set bits before it, in the words that
// `bits_of` returns.
template <class BitsOf>
uint64_t select_among(BitsOf bits_of, uint64_t width, uint64_t index) {
  for (uint64_t word = 0;; ++word) {
    const uint64_t bits = bits_of(word);
    if (index < ones(bits)) return word * width + select_one(bits, index);
    index -= ones(bits);
  }
}

// A view of a tier's words. The caller updates the tier's size after a change.
class Planes {
 public:
  Planes(const Tier& tier, uint64_t* words) : tier_(tier), words_(words) {}

  // The words must be zeros. Writes the escaped symbols to `escaped`, which may be `symbols`.
  void encode(const uint16_t* symbols, uint16_t* escaped) const;
  // `out` has room for whole groups.
  void decode(const uint16_t* escaped, uint16_t* out) const;
  bool has_clean_end() const {
    return (places_of(0, tier_.size / 64, tier_.width) | low_bits(tier_.size)) == UINT64_MAX;
  }

  unsigned code_at(uint64_t offset) const {
    unsigned code = 0;
    for (unsigned plane = 0; plane < tier_.width; ++plane)
      code |= static_cast<unsigned>(words_[offset / 64 * tier_.width + plane] >> offset % 64 & 1)
              << plane;
    return code;
  }

  // Counts a code before `offset`, or from there to the end if `is_late`.
  uint64_t count(unsigned code, uint64_t offset, bool is_late) const {
    switch (tier_.width) {
      case 1: return count_at_width<1>(code, offset, is_late);
      case 2: return count_at_width<2>(code, offset, is_late);
      case 3: return count_at_width<3>(code, offset, is_late);
      default: return count_at_width<Tier::kWidest>(code, offset, is_late);
    }
  }

  uint64_t select(unsigned code, uint64_t index) const {
    return select_among([&](uint64_t group) { return places_of(code, group, tier_.width); }, 64,
                        index);
  }

  void insert(uint64_t offset, unsigned code) const {
    const size_t width = tier_.width;
    uint64_t* const words = words_;
    const size_t first = (offset / 64 + 1) * width;
    size_t at = (tier_.size / 64 + 1) * width;
    for (; at >= first + kAtOnce; at -= kAtOnce)
      carry<true>(words + at - kAtOnce, words + at - kAtOnce - width);
    while (at-- > first) words[at] = words[at] << 1 | words[at - width] >> 63;
    for (size_t plane = 0; plane < width; ++plane) {
      uint64_t& word = words[first - width + plane];
      word += (word & ~low_bits(offset)) + (uint64_t{code >> plane & 1} << offset % 64);
    }
  }

  void erase(uint64_t offset) const {
    const size_t width = tier_.width;
    uint64_t* const words = words_;
    const size_t last = tier_.size / 64 * width;
    const auto next = [&](size_t at) { return at < last ? words[at + width] << 63 : 0; };
    size_t at = offset / 64 * width;
    for (const size_t end = at + width; at < end; ++at)
      words[at] = (words[at] & low_bits(offset)) | (words[at] >> 1 & ~low_bits(offset)) | next(at);
    for (; at + kAtOnce <= last; at += kAtOnce) carry<false>(words + at, words + at + width);
    for (; at < last + width; ++at) words[at] = words[at] >> 1 | next(at);
  }

 private:
  static constexpr size_t kAtOnce = 4;

  // Shifts kAtOnce words by one bit, and fills that bit from the words of a neighbouring group.
  template <bool kIsUpward>
  static void carry(uint64_t* words, const uint64_t* neighbours) {
    using Several [[gnu::vector_size(8 * kAtOnce)]] = uint64_t;
    Several own;
    Several other;
    std::memcpy(&own, words, sizeof own);
    std::memcpy(&other, neighbours, sizeof other);
    if constexpr (kIsUpward) {
      own = own << 1 | other >> 63;
    } else {
      own = own >> 1 | other << 63;
    }
    std::memcpy(words, &own, sizeof own);
  }

  // A bit for each place of a group that has the code.
  uint64_t places_of(unsigned code, uint64_t group, unsigned width) const {
    uint64_t places = UINT64_MAX;
    for (unsigned plane = 0; plane < width; ++plane)
      places &= words_[group * width + plane] ^ ~spread_bit(code, plane);
    return places;
  }

  template <unsigned kWidth>
  uint64_t count_at_width(unsigned code, uint64_t offset, bool is_late) const {
    const uint64_t late = -static_cast<uint64_t>(is_late);
    uint64_t count = ones(places_of(code, offset / 64, kWidth) & (low_bits(offset) ^ late));
    const uint64_t end = pick(is_late, uint64_t{tier_.size} / 64 + 1, offset / 64);
    for (uint64_t group = (offset / 64 + 1) & late; group < end; ++group)
      count += ones(places_of(code, group, kWidth));
    // The unused bits look like the code 0.
    return count - pick(code == 0, (64 - tier_.size % 64) & late, 0);
  }

  const Tier& tier_;
  uint64_t* words_;
};

}  // namespace calzone
