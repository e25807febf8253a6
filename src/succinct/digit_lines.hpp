// Cache lines that store digits together with a 16-bit counter for each digit value, so that a rank
// costs one cache miss.
//
// Digits are stored as bit planes. Each counter is the rank at the middle of its line, and the left
// half is stored mirrored. A rank therefore reads only one half, counts the matches in a prefix of
// that half, and adds them to the counter or subtracts them.
#pragma once

#include <array>
#include <cstdint>

#include "src/base/bits.hpp"
#include "src/base/memory.hpp"

namespace calzone {

// An offset in a line, expressed as a half and a distance from the middle.
class LineOffset {
 public:
  LineOffset(uint64_t offset, uint64_t half_digits)
      : left_(static_cast<uint64_t>(static_cast<int64_t>(offset - half_digits) >> 63)),
        bit_((offset - half_digits) ^ left_) {}

  uint64_t half() const { return left_ + 1; }
  // The index of the digit within its half.
  uint64_t bit() const { return bit_; }
  // The number of digits between the middle and the offset.
  uint64_t between() const { return bit_ - left_; }
  // Negates `count`, modulo 2^64, if the offset is in the left half.
  uint64_t with_sign(uint64_t count) const { return (count ^ left_) - left_; }

 private:
  uint64_t left_;  // all ones or zero
  uint64_t bit_;
};

// kPrefixMasks[i][k] is word i of a mask of the first k bits.
inline constexpr auto kPrefixMasks = [] {
  std::array<std::array<uint64_t, 128>, 2> masks{};
  for (uint64_t k = 0; k < 128; ++k) {
    masks[0][k] = k < 64 ? low_bits(k) : UINT64_MAX;
    masks[1][k] = k < 64 ? 0 : low_bits(k - 64);
  }
  return masks;
}();

// A digit with each bit expanded to a whole word, for comparing with the bit planes.
template <unsigned kBits>
struct DigitMasks {
  std::array<uint64_t, kBits> planes;

  static DigitMasks of(uint64_t digit) {
    DigitMasks masks;
    for (unsigned plane = 0; plane < kBits; ++plane) masks.planes[plane] = spread_bit(digit, plane);
    return masks;
  }

  uint64_t digit() const {
    uint64_t negated = 0;
    for (unsigned plane = 0; plane < kBits; ++plane) negated += planes[plane] << plane;
    return -negated;
  }
};

// Calls put(half, byte, plane, bits) for each group of eight digits. `digits` has one digit per
// byte.
template <class Line, class Put>
void split_into_planes(const uint8_t* digits, Put put) {
  const uint8_t* const middle = digits + Line::kDigits / 2;
  for (size_t byte = 0; byte < Line::kDigits / 16; ++byte) {
    const uint64_t left = __builtin_bswap64(load_unaligned<uint64_t>(middle - 8 * (byte + 1)));
    const auto right = load_unaligned<uint64_t>(middle + 8 * byte);
    for (unsigned plane = 0; plane < Line::kDigitBits; ++plane) {
      put(0, byte, plane, gather_plane(left, plane));
      put(1, byte, plane, gather_plane(right, plane));
    }
  }
}

// 224 two-bit digits; the counters cost 14%. Each 16 bytes are 112 bits of a plane, and a counter.
struct alignas(kCacheLine) QuadLine {
  static constexpr unsigned kDigitBits = 2;
  static constexpr uint64_t kArity = 4;
  static constexpr uint64_t kDigits = 224;

  std::array<uint8_t, kCacheLine> bytes;

  static constexpr size_t plane_at(uint64_t half, unsigned plane) { return 32 * half + 16 * plane; }
  static constexpr size_t counter_at(uint64_t digit) { return 16 * digit + 14; }

  DigitMasks<kDigitBits> at(LineOffset where) const {
    const uint64_t index = where.bit() / 64;
    return {spread_bit(word(where, 0, index), where.bit()),
            spread_bit(word(where, 1, index), where.bit())};
  }

  // Returns the digit's rank at the offset minus its rank at the middle.
  uint64_t from_middle(DigitMasks<kDigitBits> digit, LineOffset where) const {
    const auto matches = [&](size_t index) {
      const uint64_t differs =
          (word(where, 0, index) ^ digit.planes[0]) | (word(where, 1, index) ^ digit.planes[1]);
      return ones(~differs & kPrefixMasks[index][where.between()]);
    };
    return where.with_sign(matches(0) + matches(1));
  }

  // The same for every digit, from three counts of bits.
  std::array<uint64_t, kArity> all_from_middle(LineOffset where) const {
    uint64_t lows = 0;
    uint64_t highs = 0;
    uint64_t both = 0;
    for (size_t index = 0; index < 2; ++index) {
      const uint64_t low = word(where, 0, index) & kPrefixMasks[index][where.between()];
      const uint64_t high = word(where, 1, index) & kPrefixMasks[index][where.between()];
      lows += ones(low);
      highs += ones(high);
      both += ones(low & high);
    }
    return {where.with_sign(where.between() - lows - highs + both), where.with_sign(lows - both),
            where.with_sign(highs - both), where.with_sign(both)};
  }

 private:
  uint64_t word(LineOffset where, unsigned plane, uint64_t index) const {
    return load_unaligned<uint64_t>(bytes.data() + plane_at(where.half(), plane) + 8 * index);
  }
};

// 128 three-bit digits; the counters cost 33%. Eight counters, then three planes for each half.
struct alignas(kCacheLine) OctLine {
  static constexpr unsigned kDigitBits = 3;
  static constexpr uint64_t kArity = 8;
  static constexpr uint64_t kDigits = 128;

  std::array<uint8_t, kCacheLine> bytes;

  static constexpr size_t plane_at(uint64_t half, unsigned plane) {
    return 16 + 24 * half + size_t{8} * plane;
  }
  static constexpr size_t counter_at(uint64_t digit) { return 2 * digit; }

  DigitMasks<kDigitBits> at(LineOffset where) const {
    const auto bit = [&](unsigned plane) { return spread_bit(word(where, plane), where.bit()); };
    return {bit(0), bit(1), bit(2)};
  }

  uint64_t from_middle(DigitMasks<kDigitBits> digit, LineOffset where) const {
    const auto differs = [&](unsigned plane) { return word(where, plane) ^ digit.planes[plane]; };
    return where.with_sign(
        ones(~(differs(0) | differs(1) | differs(2)) & kPrefixMasks[0][where.between()]));
  }

 private:
  uint64_t word(LineOffset where, unsigned plane) const {
    return load_unaligned<uint64_t>(&bytes[plane_at(where.half(), plane)]);
  }
};

template <class Line>
LineOffset line_offset(uint64_t offset) {
  return {offset, Line::kDigits / 2};
}

template <class Line>
uint64_t counter_of(const Line& line, uint64_t digit) {
  return load_unaligned<uint16_t>(&line.bytes[Line::counter_at(digit)]);
}

template <class Line>
void set_counter(Line& line, uint64_t digit, uint64_t value) {
  const auto narrow = static_cast<uint16_t>(value);
  std::memcpy(&line.bytes[Line::counter_at(digit)], &narrow, sizeof narrow);
}

// Builds a line with zero counters from Line::kDigits digits, given one per byte.
template <class Line>
Line line_of(const uint8_t* digits) {
  Line line{};
  split_into_planes<Line>(digits, [&](uint64_t half, size_t byte, unsigned plane, uint64_t bits) {
    line.bytes[Line::plane_at(half, plane) + byte] = static_cast<uint8_t>(bits);
  });
  return line;
}

}  // namespace calzone
