// The minimum of each block of an array, with a sparse table (Bender and Farach-Colton, 2000) that
// finds the least block of a range in constant time.
#pragma once

#include <functional>

#include "src/succinct/packed.hpp"

namespace calzone {

class BlockMinima {
 public:
  static constexpr uint64_t kBlock = 32;

  struct Least {
    uint64_t value;
    uint64_t block;
  };

  BlockMinima() = default;
  // The values are below 2^value_bits. No query will span over 2^range_bits of them.
  BlockMinima(uint64_t size, const std::function<uint64_t(uint64_t index)>& value_at,
              unsigned value_bits, unsigned range_bits);

  // For blocks that are not empty.
  Least least(Range blocks) const {
    const uint64_t level = std::min<uint64_t>(bits_for(blocks.size()) - 1, levels_);
    const auto from = [&](uint64_t first) -> Least {
      const uint64_t block = first + bits_at(first, offset_start(level), level);
      return {bits_at(block, 0, value_bits_), block};
    };
    const Least left = from(blocks.begin);
    const Least right = from(blocks.end - (uint64_t{1} << level));
    return right.value < left.value ? right : left;
  }

  void fields(Fields& field) {
    field("value_bits", value_bits_);
    field("levels", levels_);
    field("records", records_);
    field.require(value_bits_ <= Packed::kMaxWidth && levels_ <= Packed::kMaxWidth, "levels");
  }

 private:
  // A block's record has its minimum. For each level k from 1 on, it then has the distance to the
  // least of the 2^k blocks that start with it, in k bits.
  uint64_t offset_start(uint64_t level) const { return value_bits_ + level * (level - 1) / 2; }
  uint64_t record_bits() const { return offset_start(levels_ + 1); }

  uint64_t bits_at(uint64_t block, uint64_t start, uint64_t width) const {
    const uint64_t bit = block * record_bits() + start;
    return records_.load<uint64_t>(bit / 8) >> bit % 8 & low_bits(width);
  }

  uint64_t value_bits_ = 0;
  uint64_t levels_ = 0;
  Array<uint8_t> records_;
};

}  // namespace calzone
