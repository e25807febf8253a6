// Arithmetic on words.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <type_traits>

namespace calzone {

static_assert(std::endian::native == std::endian::little, "index files are used without decoding");
static_assert(sizeof(size_t) == 8, "positions are 64-bit");

// The lowest `count` bits set, for count < 64.
constexpr uint64_t low_bits(uint64_t count) { return (uint64_t{1} << (count & 63)) - 1; }

// The bits needed to store values up to `largest`; at least 1.
constexpr unsigned bits_for(uint64_t largest) {
  return static_cast<unsigned>(std::bit_width(largest | 1));
}

constexpr unsigned ones(uint64_t word) { return static_cast<unsigned>(std::popcount(word)); }

constexpr unsigned lowest_one(uint64_t word) {
  return static_cast<unsigned>(std::countr_zero(word));
}

// kSelectInByte[byte][k] is the position of the set bit that has k set bits below it.
inline constexpr auto kSelectInByte = [] {
  std::array<std::array<uint8_t, 8>, 256> places{};
  for (unsigned byte = 0; byte < 256; ++byte) {
    for (unsigned rest = byte, rank = 0; rest != 0; rest &= rest - 1)
      places[byte][rank++] = static_cast<uint8_t>(lowest_one(rest));
  }
  return places;
}();

// Returns the position of the set bit that has `rank` set bits below it (Vigna, 2008). The result
// is below 64 for any rank.
constexpr unsigned select_one(uint64_t word, uint64_t rank) {
  constexpr uint64_t kLows = 0x0101010101010101;
  uint64_t sums = word - (word >> 1 & 0x55 * kLows);
  sums = (sums & 0x33 * kLows) + (sums >> 2 & 0x33 * kLows);
  sums = ((sums + (sums >> 4)) & 0x0F * kLows) * kLows;
  const unsigned shift = ones(((rank * kLows | 0x80 * kLows) - sums) & 0x80 * kLows) * 8 % 64;
  return shift + kSelectInByte[word >> shift & 0xFF][(rank - (sums << 8 >> shift)) % 8];
}

// All ones if bit `bit % 64` of the word is set, else zero.
constexpr uint64_t spread_bit(uint64_t word, uint64_t bit) {
  return static_cast<uint64_t>(static_cast<int64_t>(word << (~bit & 63)) >> 63);
}

// Computes `condition ? one : other` without a branch, for an unpredictable condition.
template <class Number>
constexpr Number pick(bool condition, Number one, std::type_identity_t<Number> other) {
  return other ^ ((one ^ other) & -static_cast<Number>(condition));
}

constexpr uint64_t divide_up(uint64_t value, uint64_t divisor) {
  return value / divisor + (value % divisor != 0 ? 1 : 0);
}

constexpr uint64_t round_up(uint64_t value, uint64_t step) { return divide_up(value, step) * step; }

// Maps a hash to [0, size), using its high bits.
constexpr uint64_t scaled(uint64_t hash, uint64_t size) {
  return static_cast<uint64_t>(static_cast<__uint128_t>(hash) * size >> 64);
}

template <class Value>
Value load_unaligned(const void* address) {
  Value value;
  std::memcpy(&value, address, sizeof value);
  return value;
}

// Returns bit `plane` of each of the eight bytes of a word. The first byte's bit is lowest.
constexpr uint64_t gather_plane(uint64_t eight_bytes, unsigned plane) {
  return ((eight_bytes >> plane) & 0x0101010101010101) * 0x0102040810204080 >> 56;
}

// Tests for multiples of a number with one multiplication (Granlund and Montgomery, 1994).
class ExactDivisor {
 public:
  explicit constexpr ExactDivisor(uint64_t divisor)
      : twos_(std::countr_zero(divisor)), largest_(UINT64_MAX / divisor) {
    const uint64_t odd = divisor >> twos_;
    inverse_ = odd;
    for (int round = 0; round < 5; ++round) inverse_ *= 2 - odd * inverse_;  // Newton, mod 2^64
  }

  // The result is correct only if `value` is a multiple of the divisor.
  constexpr uint64_t quotient(uint64_t value) const { return std::rotr(value * inverse_, twos_); }
  constexpr bool divides(uint64_t value) const { return quotient(value) <= largest_; }

 private:
  int twos_;
  uint64_t largest_;
  uint64_t inverse_ = 0;
};

// Returns the first index in [first, first + count) at which `before` is false. `before` must be
// true for a prefix of the range and false for the rest. The search does not branch on the data, so
// the cache misses of several searches can overlap.
template <class Before>
constexpr uint64_t partition_index(uint64_t first, uint64_t count, Before before) {
  if (count == 0) return first;
  while (count > 1) {
    const uint64_t half = count / 2;
    first += half & -static_cast<uint64_t>(before(first + half - 1));
    count -= half;
  }
  return first + (before(first) ? 1 : 0);
}

}  // namespace calzone
