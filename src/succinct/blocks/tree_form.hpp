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

#include "src/succinct/blocks/reading.hpp"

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

  TreeForm() = default;
  explicit TreeForm(Reader bytes)
      : levels_(bytes.from(1)), chunks_(levels_.from(bytes.get<uint8_t>(0) * kLevelBytes)) {}

  // Returns the letter and rank at a place. `same` counts places from there, up to `wanted`, that
  // have the letter consecutively. It may undercount if the places are too mixed to be worth
  // checking.
  [[gnu::always_inline]] Letter at(uint64_t place, uint64_t wanted) const {
    Letter found = at(place);
    while (wanted > found.same) {
      const uint64_t matches = ranks(found.letter, {place, place + wanted}).size();
      if (matches >= wanted) found.same = wanted;
      wanted = 4 * matches >= 3 * wanted ? wanted / 2 : 0;
    }
    return found;
  }

  // The state of a descent from a place to its leaf.
  struct Descent {
    const uint8_t* chunk;  // the place's
    uint64_t place;
    uint64_t level;  // the offset of its entry in the table
    uint64_t node;
    uint64_t nodes;
    uint64_t letter;  // before the leaf: the node plus the leaves above its level

    // Even in a damaged block, the letter is one that a block can have.
    Letter found() const { return {letter % 256, place}; }
  };

  Descent descent_from(uint64_t place) const { return {chunk_at(place), place, 0, 0, 1, 0}; }

  // One level down. False at the leaf.
  bool descend(Descent& way) const {
    const uint8_t* const level = levels_.at(way.level);
    const uint64_t inner = level[0];
    const uint64_t digit = digit_at(way.chunk, way.place);
    way.place = step(level, digit, way.chunk, way.place);
    way.chunk = chunk_at(way.place);
    way.node += digit * way.nodes;
    const bool is_inner = way.node < inner;
    way.letter += (digit + (kArity & -uint64_t{is_inner})) * way.nodes - inner;
    way.nodes = inner;
    return is_inner & ((way.level += kLevelBytes) < kMostLevels * kLevelBytes);
  }

  Letter at(uint64_t place) const {
    Descent way = descent_from(place);
    while (descend(way)) {
    }
    return way.found();
  }

  // The path from the root to a letter's leaf.
  struct Path {
    uint32_t digits;  // the next is lowest
    uint32_t depth;
    uint32_t levels;
  };

  // Scans the level table down to the letter's level, and then back up to compute its digits.
  Path path_to(uint64_t letter) const {
    std::array<uint64_t, kMostLevels + 1> nodes;
    nodes[0] = 1;
    uint32_t depth = 0;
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
    return {static_cast<uint32_t>(digits), 0, depth + 1};
  }

  // One level down. False at the leaf.
  bool follow(Path& path, Range& places) const {
    const uint8_t* const level = levels_.at(path.depth * kLevelBytes);
    const uint64_t digit = path.digits % kArity;
    places = {step(level, digit, chunk_at(places.begin), places.begin),
              step(level, digit, chunk_at(places.end), places.end)};
    path.digits >>= kDigitBits;
    return ++path.depth < path.levels;
  }

  Range ranks(uint64_t letter, Range places) const {
    for (Path path = path_to(letter); follow(path, places);) {
    }
    return places;
  }

  const uint8_t* chunk_at(uint64_t place) const {
    // The readable line after a section's last byte must cover a whole chunk.
    constexpr uint64_t kExcess = kChunkBytes - std::min(kChunkBytes, kCacheLine + 1);
    return chunks_.at(place / kChunkDigits * kChunkBytes + kExcess) - kExcess;
  }

  static void prefetch(const uint8_t* chunk) {
    calzone::prefetch(chunk);
    calzone::prefetch(chunk + kChunkBytes - 1);
  }

 private:
  static uint64_t word(const uint8_t* chunk, uint64_t index, unsigned plane) {
    return load_unaligned<uint64_t>(chunk + kCountBytes + 8 * (index * kDigitBits + plane));
  }

  static uint64_t digit_at(const uint8_t* chunk, uint64_t place) {
    uint64_t digit = 0;
    for (unsigned plane = 0; plane < kDigitBits; ++plane)
      digit |= (word(chunk, place / 64 % 4, plane) >> (place % 64) & 1) << plane;
    return digit;
  }

  static uint64_t step(const uint8_t* level, uint64_t digit, const uint8_t* chunk, uint64_t place) {
    uint64_t rank = load_unaligned<uint16_t>(chunk + (kArity == 2 ? 0 : 2 * digit));
    const uint64_t* const masks = &kSlidingMasks[place % kChunkDigits];
    for (uint64_t index = 0; index < 4; ++index) {
      uint64_t counted = word(chunk, index, 0);
      if constexpr (kArity == 4) {
        counted =
            ~((counted ^ spread_bit(digit, 0)) | (word(chunk, index, 1) ^ spread_bit(digit, 1)));
      }
      rank += ones(counted & masks[192 - 64 * index]);
    }
    // The rank of zeros is the place less that of ones.
    if constexpr (kArity == 2) rank += (digit - 1) & (place - 2 * rank);
    return static_cast<uint16_t>(load_unaligned<uint16_t>(level + 1 + 2 * digit) + rank);
  }

  Reader levels_;
  Reader chunks_;
};

}  // namespace calzone
