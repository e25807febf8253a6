// Operations on 16-byte vectors, which every supported processor has.
#pragma once

#include <cstdint>
#include <cstring>
#include <initializer_list>

#include "src/base/bits.hpp"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace calzone {

using Chars [[gnu::vector_size(16)]] = uint8_t;
using Shorts [[gnu::vector_size(16)]] = uint16_t;
using Words [[gnu::vector_size(16)]] = uint64_t;
constexpr Chars kLaneNumbers = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

// A bit for each byte of a comparison's result.
template <class Comparison>
uint32_t true_bytes(Comparison comparison) {
#ifdef __SSE2__
  return static_cast<uint32_t>(_mm_movemask_epi8(reinterpret_cast<__m128i>(comparison)));
#else
  const auto halves = reinterpret_cast<Words>(comparison);
  return static_cast<uint32_t>(gather_plane(halves[0], 0) | gather_plane(halves[1], 0) << 8);
#endif
}

// Returns a mask with bit i set if holds(i), for each i below both `size` and 64. Compilers
// vectorize the loop.
template <class Holds>
uint64_t true_bits(uint64_t size, Holds holds) {
  uint8_t answers[64] = {};
  if (size >= sizeof answers) {
    for (size_t at = 0; at < sizeof answers; ++at) answers[at] = holds(at) ? UINT8_MAX : 0;
  } else {
    for (size_t at = 0; at < size; ++at) answers[at] = holds(at) ? UINT8_MAX : 0;
  }
  uint64_t bits = 0;
  for (size_t at = 0; at < sizeof answers; at += sizeof(Chars))
    bits |= uint64_t{true_bytes(load_unaligned<Chars>(&answers[at]))} << at;
  return bits;
}

// Compares the values in 16 bytes with `wanted`. Each byte of an equal value gives a one bit.
inline uint32_t equal_bytes(const uint8_t* bytes, uint8_t wanted) {
  return true_bytes(load_unaligned<Chars>(bytes) == wanted);
}
inline uint32_t equal_bytes(const uint8_t* bytes, uint16_t wanted) {
  return true_bytes(load_unaligned<Shorts>(bytes) == wanted);
}

// Returns how many of 16 ascending lanes are at most `value`. Only the first `most` lanes are
// counted, and the others may contain anything.
inline uint64_t lanes_up_to(Shorts first, Shorts second, uint16_t value, uint64_t most) {
  const uint64_t within = true_bytes(first <= value) | uint64_t{true_bytes(second <= value)} << 16;
  return lowest_one(~within | uint64_t{1} << (2 * most)) / 2;
}

// The sums of the first eight bytes and of the last eight.
inline Words byte_sums(Chars bytes) {
#ifdef __SSE2__
  return reinterpret_cast<Words>(_mm_sad_epu8(reinterpret_cast<__m128i>(bytes), __m128i{}));
#else
  const auto words = reinterpret_cast<Words>(bytes);
  constexpr uint64_t kEven = 0x00FF00FF00FF00FF;
  return ((words & kEven) + (words >> 8 & kEven)) * 0x0001000100010001 >> 48;
#endif
}

inline uint8_t least_lane(Chars lanes) {
  const auto fold = [&](Words others) {
    const auto bytes = reinterpret_cast<Chars>(others);
    lanes = bytes < lanes ? bytes : lanes;
  };
  fold(__builtin_shufflevector(reinterpret_cast<Words>(lanes), Words{}, 1, 0));
  for (const unsigned bits : {32U, 16U, 8U}) fold(reinterpret_cast<Words>(lanes) >> bits);
  return lanes[0];
}

inline Shorts first_eight(Chars bytes) {
  return reinterpret_cast<Shorts>(__builtin_shufflevector(bytes, Chars{}, 0, 16, 1, 17, 2, 18, 3,
                                                          19, 4, 20, 5, 21, 6, 22, 7, 23));
}
inline Shorts last_eight(Chars bytes) {
  return reinterpret_cast<Shorts>(__builtin_shufflevector(bytes, Chars{}, 8, 24, 9, 25, 10, 26, 11,
                                                          27, 12, 28, 13, 29, 14, 30, 15, 31));
}

// Returns the inclusive prefix sums of the lanes, modulo 2^16.
inline Shorts running_sums(Shorts lanes) {
  lanes += __builtin_shufflevector(Shorts{}, lanes, 7, 8, 9, 10, 11, 12, 13, 14);
  lanes += __builtin_shufflevector(Shorts{}, lanes, 6, 7, 8, 9, 10, 11, 12, 13);
  return lanes + __builtin_shufflevector(Shorts{}, lanes, 4, 5, 6, 7, 8, 9, 10, 11);
}

}  // namespace calzone
