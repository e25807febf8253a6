// A bit vector in about its zero-order entropy, with rank and select (Raman, Raman and Rao, 2002).
//
// Each block of 63 bits is stored as its class, which is its number of ones, and its offset, which
// is its number among the blocks of that class. Half a cache line has the classes of a group of
// blocks, with the rank and the place of the offsets at the group's start. A query therefore costs
// two cache misses. The classes and the samples add 0.12 bits per bit.
#pragma once

#include <functional>

#include "src/succinct/enumeration.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {

class RrrBitmap {
 public:
  RrrBitmap() = default;
  // word_at(first) returns the 64 bits from a multiple of 64 on. Those past `size` must be zeros.
  RrrBitmap(uint64_t size, const std::function<uint64_t(uint64_t first)>& word_at);

  uint64_t size() const { return size_; }
  uint64_t ones() const { return ones_; }

  // Writes one byte for each bit.
  void copy(Range positions, uint8_t* out) const;

  bool operator[](uint64_t position) const {
    const Block block = block_at(position / kBlockBits);
    return Enumeration::at(block.ones, offset_of(block), position % kBlockBits).bit;
  }

  // Returns true only if the position's block has no ones. It is much quicker than an access.
  bool is_surely_zero(uint64_t position) const {
    const uint64_t number = position / kBlockBits;
    return groups_.is_direct(number / kGroupBlocks) &&
           groups_.direct(number / kGroupBlocks)->class_of(number % kGroupBlocks) == 0;
  }

  // The ones before `position`, which may be the size.
  uint64_t rank(uint64_t position) const {
    const Block block = block_at(position / kBlockBits);
    return block.rank + Enumeration::at(block.ones, offset_of(block), position % kBlockBits).rank;
  }

  // Returns the position of the bit equal to kValue that has `index` such bits before it. That bit
  // must exist.
  template <bool kValue>
  uint64_t select(uint64_t index) const {
    const auto before = [](uint64_t block, uint64_t rank) {
      return kValue ? rank : block * kBlockBits - rank;
    };
    const Hints& hints = hints_[kValue];
    const Range groups = {hints.groups[index >> hints.shift],
                          hints.groups[(index >> hints.shift) + 1]};
    const uint64_t number = partition_index(groups.begin, groups.size(), [&](uint64_t at) {
      Group room;
      return before((at + 1) * kGroupBlocks, start_of(at + 1, groups_.at(at + 1, room)).rank) <=
             index;
    });
    Group room;
    const Group& group = groups_.at(number, room);
    Block block = start_of(number, group);
    offsets_.prefetch(block.place / 8);
    uint64_t at = number * kGroupBlocks;
    for (uint64_t within = 0;; ++within, ++at) {
      block.ones = group.class_of(within);
      if (before(at + 1, block.rank + block.ones) > index || within + 1 == kGroupBlocks) break;
      block.rank += block.ones;
      block.place += Enumeration::width(block.ones);
    }
    return at * kBlockBits + Enumeration::select<kValue>(block.ones, offset_of(block),
                                                         index - before(at, block.rank));
  }

  void fields(Fields& field) {
    field("size", size_);
    field("ones", ones_);
    field("spans", spans_);
    field("groups", groups_);
    field("offsets", offsets_);
    field("to_zeros", hints_[0]);
    field("to_ones", hints_[1]);
  }

 private:
  static constexpr uint64_t kBlockBits = Enumeration::kBits;
  static constexpr unsigned kClassBits = 6;
  static constexpr uint64_t kGroupBlocks = 37;
  // A span of this many groups has fewer than 2^16 bits.
  static constexpr uint64_t kSpanGroups = 28;

  // For two classes, the widths of their offsets above their ones.
  static constexpr auto kPairSums = [] {
    std::array<uint32_t, 1 << 2 * kClassBits> sums{};
    for (uint32_t pair = 0; pair < sums.size(); ++pair) {
      for (const uint32_t count : {pair % 64, pair / 64})
        sums[pair] +=
            count +
            (static_cast<uint32_t>(std::bit_width(kBinomials[kBlockBits][count] - 1)) << 16);
    }
    return sums;
  }();

  struct Span {
    uint64_t rank;
    uint64_t place;  // in bits
  };

  struct alignas(kCacheLine / 2) Group {
    std::array<uint8_t, 28> classes;
    uint16_t rank;  // both from the start of the span
    uint16_t place;

    // Returns eight classes, for a multiple of eight.
    uint64_t classes_from(uint64_t block) const {
      return load_unaligned<uint64_t>(reinterpret_cast<const uint8_t*>(this) +
                                      block / 8 * kClassBits);
    }
    uint64_t class_of(uint64_t block) const {
      const uint64_t bit = block * kClassBits;
      return load_unaligned<uint16_t>(reinterpret_cast<const uint8_t*>(this) + bit / 8) >> bit % 8 &
             low_bits(kClassBits);
    }
  };

  struct Block {
    uint64_t rank;
    uint64_t place;
    uint64_t ones;
  };

  // The group of every 2^shift-th bit of one value, and then the last group.
  struct Hints {
    uint64_t shift = 0;
    Packed groups;

    void fields(Fields& field) {
      field("shift", shift);
      field("groups", groups);
      field.require(shift < 64, "shift");
    }
  };

  Block start_of(uint64_t number, const Group& group) const {
    const Span span = spans_[number / kSpanGroups];
    return {span.rank + group.rank, span.place + group.place, 0};
  }

  Block block_at(uint64_t number) const {
    Group room;
    const Group& group = groups_.at(number / kGroupBlocks, room);
    Block block = start_of(number / kGroupBlocks, group);
    const uint64_t within = number % kGroupBlocks;
    offsets_.prefetch(block.place / 8);
    uint64_t sums = 0;
    for (uint64_t first = 0; first < within; first += 8) {
      const uint64_t classes =
          group.classes_from(first) & low_bits(std::min<uint64_t>(within - first, 8) * kClassBits);
      for (unsigned pair = 0; pair < 4; ++pair)
        sums += kPairSums[classes >> 2 * kClassBits * pair & low_bits(2 * kClassBits)];
    }
    block.rank += sums % 0x10000;
    block.place += sums >> 16;
    block.ones = group.class_of(within);
    return block;
  }

  uint64_t offset_of(const Block& block) const {
    const unsigned width = Enumeration::width(block.ones);
    if (width == 0) return 0;
    const auto words = offsets_.load<std::array<uint64_t, 2>>(block.place / 8);
    const unsigned skipped = block.place % 8;
    return (words[0] >> skipped | words[1] << 1 << (63 - skipped)) & low_bits(width);
  }

  Hints hints_for(bool value) const;

  uint64_t size_ = 0;
  uint64_t ones_ = 0;
  Array<Span> spans_;
  Array<Group> groups_;
  Array<uint8_t> offsets_;
  std::array<Hints, 2> hints_;
};

}  // namespace calzone
