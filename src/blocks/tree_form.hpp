// A block as a Huffman-shaped wavelet tree, binary or of arity 4, laid out as a wavelet matrix
// (Claude, Navarro and Ordonez, 2015) so that nodes need no pointers.
//
//   u8 the number of levels
//   for each level: u8 the inner nodes of the next; u16 for each digit, to add to its rank
//   the levels' digits end to end, in chunks of 256: u16 counts before the chunk (of ones, or of
//   each of four digits), then words of 64 digits, a bit plane at a time
//
// A level's children are ordered by digit and then by parent. The first are inner nodes and the
// rest leaves, which are the letters in order. Places in the digits stay below 2^16.
#pragma once

#include <array>

#include "src/blocks/reading.hpp"

namespace calzone {

// kSlidingMasks[k + 192] has the first k bits set, for k from -192 to 255.
inline constexpr auto kSlidingMasks = [] {
  std::array<uint64_t, 448> masks{};
  for (uint64_t at = 192; at < masks.size(); ++at)
    masks[at] = at < 256 ? low_bits(at - 192) : UINT64_MAX;
  return masks;
}();

template <unsigned kDigitBits>
class TreeForm {
 public:
  static constexpr uint64_t kArity = uint64_t{1} << kDigitBits;
  static constexpr unsigned kMostLevels = 16;
  static constexpr uint64_t kLevelBytes = 1 + 2 * kArity;
  static constexpr uint64_t kChunkDigits = 256;
  static constexpr uint64_t kCountBytes = kArity == 2 ? 2 : 2 * kArity;
  static constexpr uint64_t kChunkBytes = kCountBytes + kChunkDigits * kDigitBits / 8;

  // The last chunk is cut short, but has its counts even if it has no digits.
  static constexpr uint64_t size(uint64_t levels, uint64_t digits) {
    const uint64_t rest = digits % kChunkDigits;
    return 1 + levels * kLevelBytes + digits / kChunkDigits * kChunkBytes + kCountBytes +
           (kArity == 2 ? divide_up(rest, 8) : divide_up(rest, 64) * 8 * kDigitBits);
  }

  explicit TreeForm(Reader bytes)
      : levels_(bytes.from(1)), chunks_(levels_.from(bytes.get<uint8_t>(0) * kLevelBytes)) {}

  // Of `wanted` places from this one on, gives how many have its letter without a break, unless
  // they are too mixed for that to pay.
  Letter at(uint64_t place, uint64_t wanted) const {
    Letter found = at(place);
    while (wanted > found.same) {
      const uint64_t matches = ranks(found.letter, {place, place + wanted}).size();
      if (matches >= wanted) found.same = wanted;
      wanted = 4 * matches >= 3 * wanted ? wanted / 2 : 0;
    }
    return found;
  }

  Letter at(uint64_t place) const {
    uint64_t node = 0;
    uint64_t nodes = 1;
    uint64_t leaves = 0;
    for (unsigned depth = 0; depth < kMostLevels; ++depth) {
      const uint8_t* const level = levels_.at(depth * kLevelBytes);
      const uint64_t digit = digit_at(place);
      place = step(level, digit, place);
      node += digit * nodes;
      if (node >= level[0]) return {leaves + node - level[0], place};
      leaves += kArity * nodes - level[0];
      nodes = level[0];
    }
    return {};
  }

  Range ranks(uint64_t letter, Range places) const {
    // Down the table to the letter's level, then up for its digits, then down the digits.
    std::array<uint64_t, kMostLevels + 1> nodes;
    nodes[0] = 1;
    unsigned depth = 0;
    for (;; ++depth) {
      nodes[depth + 1] = levels_.get<uint8_t>(depth * kLevelBytes);
      const uint64_t leaves = kArity * nodes[depth] - nodes[depth + 1];
      if (letter < leaves || depth + 1 == kMostLevels) break;
      letter -= leaves;
    }
    uint64_t digits = 0;
    uint64_t node = nodes[depth + 1] + letter;
    for (unsigned up = depth + 1; up-- > 0;) {
      uint64_t digit = 0;
      for (uint64_t next = 1; next < kArity; ++next) digit += node >= next * nodes[up] ? 1 : 0;
      node -= digit * nodes[up];
      digits = digits * kArity + digit;
    }
    for (unsigned down = 0; down <= depth; ++down, digits /= kArity) {
      const uint8_t* const level = levels_.at(down * kLevelBytes);
      places = {step(level, digits % kArity, places.begin),
                step(level, digits % kArity, places.end)};
    }
    return places;
  }

 private:
  const uint8_t* words_at(uint64_t place) const {
    return chunks_.at(place / kChunkDigits * kChunkBytes + kCountBytes);
  }

  static uint64_t word(const uint8_t* words, uint64_t index, unsigned plane) {
    return load_unaligned<uint64_t>(words + 8 * (index * kDigitBits + plane));
  }

  uint64_t digit_at(uint64_t place) const {
    uint64_t digit = 0;
    for (unsigned plane = 0; plane < kDigitBits; ++plane) {
      digit |= (word(words_at(place), place / 64 % 4, plane) >> (place % 64) & 1) << plane;
    }
    return digit;
  }

  uint64_t step(const uint8_t* level, uint64_t digit, uint64_t place) const {
    const uint8_t* const words = words_at(place);
    uint64_t rank =
        chunks_.get<uint16_t>(place / kChunkDigits * kChunkBytes + (kArity == 2 ? 0 : 2 * digit));
    for (uint64_t index = 0; index < 4; ++index) {
      uint64_t counted = word(words, index, 0);
      if constexpr (kArity == 4) {
        counted =
            ~((counted ^ spread_bit(digit, 0)) | (word(words, index, 1) ^ spread_bit(digit, 1)));
      }
      rank += ones(counted & kSlidingMasks[place % kChunkDigits + 192 - 64 * index]);
    }
    // The rank of zeros is the place less that of ones.
    if constexpr (kArity == 2) rank += (digit - 1) & (place - 2 * rank);
    return static_cast<uint16_t>(load_unaligned<uint16_t>(level + 1 + 2 * digit) + rank);
  }

  Reader levels_;
  Reader chunks_;
};

}  // namespace calzone
