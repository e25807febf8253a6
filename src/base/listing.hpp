// Lists the ones of a sparse or irregular bit vector, with no branch for each bit or word.
#pragma once

#include <algorithm>
#include <array>

#include "src/base/vectors.hpp"

namespace calzone {

// How many values list_ones may write past those that count.
constexpr size_t kListingSlack = 8;

inline constexpr auto kOnesOfByte = [] {
  std::array<std::array<uint16_t, 8>, 256> all{};
  for (size_t byte = 0; byte < all.size(); ++byte)
    std::ranges::copy(kSelectInByte[byte], all[byte].begin());
  return all;
}();

// Writes `first` plus the position of each one of the word, and returns the end of those values.
inline uint16_t* list_ones(uint64_t word, uint64_t first, uint16_t* out) {
  if (word == 0) return out;
  // The lanes of `counts` are the numbers of ones in the bytes.
  constexpr uint64_t kLows = 0x0101010101010101;
  uint64_t counts = word - (word >> 1 & 0x55 * kLows);
  counts = (counts & 0x33 * kLows) + (counts >> 2 & 0x33 * kLows);
  counts = (counts + (counts >> 4)) & 0x0F * kLows;
  Shorts base = Shorts{} + static_cast<uint16_t>(first);
#pragma GCC unroll 8
  for (unsigned shift = 0; shift < 64; shift += 8, base += 8) {
    const Shorts some = load_unaligned<Shorts>(kOnesOfByte[word >> shift & 0xFF].data()) + base;
    std::memcpy(out, &some, sizeof some);
    out += counts >> shift & 0xFF;
  }
  return out;
}

// Writes each index below `size` for which holds(index), and returns their number. `size` is at
// most 2^16.
template <class Holds>
size_t list_where(size_t size, uint16_t* out, Holds holds) {
  uint16_t* end = out;
  for (size_t first = 0; first < size; first += 64)
    end = list_ones(true_bits(size - first, [&](size_t at) { return holds(first + at); }), first,
                    end);
  return end - out;
}

}  // namespace calzone
