// Numbers the blocks of 63 bits that have the same number of ones.
//
// A block is split in halves, and those again, down to bytes. The blocks of a class are ordered by
// the ones in their low half, then by the low half's number, and then by the high half's. A query
// follows one half at each of three levels, and takes one search and one division there. Decoding
// bit by bit would take up to 63 dependent steps.
#pragma once

#include <algorithm>
#include <array>

#include "src/base/bits.hpp"

namespace calzone {

// kBinomials[n][k] is n choose k.
inline constexpr auto kBinomials = [] {
  std::array<std::array<uint64_t, 64>, 64> table{};
  for (size_t n = 0; n < table.size(); ++n) {
    table[n][0] = 1;
    for (size_t k = 1; k <= n; ++k) table[n][k] = table[n - 1][k - 1] + table[n - 1][k];
  }
  return table;
}();

// The bytes by their number of ones, each class in ascending order, and each byte's place there.
// The first bytes of a class are also that class for seven bits.
struct ByteClasses {
  std::array<std::array<uint8_t, 128>, 16> bytes{};
  std::array<uint8_t, 256> offsets{};
};
inline constexpr ByteClasses kByteClasses = [] {
  ByteClasses classes;
  std::array<uint8_t, 9> sizes{};
  for (unsigned byte = 0; byte < 256; ++byte)
    classes.bytes[ones(byte)][classes.offsets[byte] = sizes[ones(byte)]++] =
        static_cast<uint8_t>(byte);
  return classes;
}();

struct RankedBit {
  uint64_t rank;
  bool bit;
};

// With any class and offset, the functions stay within their tables.
template <unsigned kSize>
class EnumerationOf {
 public:
  static constexpr uint64_t kBits = kSize;

  // The bits of an offset.
  static unsigned width(uint64_t count) {
    static constexpr auto kWidths = [] {
      std::array<uint8_t, kSize + 1> widths{};
      for (size_t at = 0; at <= kSize; ++at)
        widths[at] = static_cast<uint8_t>(std::bit_width(kBinomials[kSize][at] - 1));
      return widths;
    }();
    return kWidths[count];
  }

  static constexpr uint64_t offset_of(uint64_t bits) {
    if constexpr (kIsByte) {
      return kByteClasses.offsets[bits];
    } else {
      const uint64_t low = bits & low_bits(kLow);
      const uint64_t high = bits >> kLow;
      return kFirsts[ones(bits)][ones(low)] + Low::offset_of(low) * kBinomials[kHigh][ones(high)] +
             High::offset_of(high);
    }
  }

  static uint64_t bits_of(uint64_t count, uint64_t offset) {
    if constexpr (kIsByte) {
      return kByteClasses.bytes[count][offset % 128];
    } else {
      const auto [low, high] = halves(count, offset);
      return Low::bits_of(low.count, low.offset) | High::bits_of(high.count, high.offset) << kLow;
    }
  }

  static RankedBit at(uint64_t count, uint64_t offset, uint64_t position) {
    if constexpr (kIsByte) {
      const uint64_t bits = bits_of(count, offset);
      return {ones(bits & low_bits(position)), (bits >> position & 1) != 0};
    } else {
      if (kSize > 32 && count == kSize) return {position, true};
      if (kSize > 32 && count <= 1) {
        const uint64_t bits = count << single_at(offset);
        return {ones(bits & low_bits(position)), (bits >> position & 1) != 0};
      }
      const auto [low, high] = halves(count, offset);
      if (position < kLow) return Low::at(low.count, low.offset, position);
      const auto [rank, bit] = High::at(high.count, high.offset, position - kLow);
      return {low.count + rank, bit};
    }
  }

  // The position of the bit equal to kValue that has `index` such bits before it.
  template <bool kValue>
  static uint64_t select(uint64_t count, uint64_t offset, uint64_t index) {
    if constexpr (kIsByte) {
      return kSelectInByte[static_cast<uint8_t>(bits_of(count, offset) ^ (kValue ? 0 : 0xFF))]
                          [index % 8];
    } else {
      const auto [low, high] = halves(count, offset);
      const uint64_t in_low = kValue ? low.count : kLow - low.count;
      return index < in_low
                 ? Low::template select<kValue>(low.count, low.offset, index)
                 : kLow + High::template select<kValue>(high.count, high.offset, index - in_low);
    }
  }

 private:
  static constexpr bool kIsByte = kSize <= 8;
  static constexpr unsigned kLow = (kSize + 1) / 2;
  static constexpr unsigned kHigh = kSize / 2;
  using Low = EnumerationOf<kLow>;
  using High = EnumerationOf<kHigh>;
  using Offset = std::conditional_t<(kSize > 32), uint64_t, uint32_t>;

  // kFirsts[count][low] is the first offset of the blocks that have `low` ones in their low half.
  static constexpr auto kFirsts = [] {
    std::array<std::array<Offset, kLow + 1>, kSize + 1> firsts{};
    for (size_t count = 0; count <= kSize; ++count) {
      for (size_t low = 0; low < kLow; ++low) {
        const uint64_t blocks =
            low > count ? 0 : kBinomials[kLow][low] * kBinomials[kHigh][count - low];
        firsts[count][low + 1] = static_cast<Offset>(firsts[count][low] + blocks);
      }
    }
    return firsts;
  }();

  // The position of the one in a block of class 1, which sparse vectors mostly have.
  static unsigned single_at(uint64_t offset) {
    static constexpr auto kPositions = [] {
      std::array<uint8_t, 64> positions{};
      for (unsigned at = 0; at < kSize; ++at)
        positions[offset_of(uint64_t{1} << at)] = static_cast<uint8_t>(at);
      return positions;
    }();
    return kPositions[offset % 64];
  }

  struct Half {
    uint64_t count;
    uint64_t offset;
  };

  static std::array<Half, 2> halves(uint64_t count, uint64_t offset) {
    const auto own = static_cast<Offset>(std::min(offset, kBinomials[kSize][count] - 1));
    Offset low = 0;
    for (size_t at = 1; at <= kLow; ++at) low += kFirsts[count][at] <= own ? 1 : 0;
    const Offset rest = own - kFirsts[count][low];
    const auto highs = static_cast<Offset>(kBinomials[kHigh][count - low]);
    return {{{low, rest / highs}, {count - low, rest % highs}}};
  }
};

using Enumeration = EnumerationOf<63>;

}  // namespace calzone
