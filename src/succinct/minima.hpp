// Numbers under a tree of their minima, for the nearest one that is below a bound and for the least
// in a range. The tree adds a fifteenth.
#pragma once

#include <vector>

#include "src/succinct/packed.hpp"

namespace calzone {

class Minima {
 public:
  static constexpr uint64_t kNone = UINT64_MAX;

  Minima() = default;
  explicit Minima(std::vector<uint64_t> values);

  // The first index from `from` on whose value is below `bound`, and the last before `end`; or
  // kNone.
  uint64_t next_below(uint64_t from, uint64_t bound) const;
  uint64_t previous_below(uint64_t end, uint64_t bound) const;

  // UINT64_MAX for an empty range.
  uint64_t least(Range range) const;

  void fields(Fields& field) {
    field("size", size_);
    field("values", values_);
    field.require(size_ <= values_.size(), "size");
  }

 private:
  static constexpr uint64_t kFanOut = 16;
  static constexpr size_t kMostLevels = 16;

  static Range above(Range level) {
    return {level.end, level.end + divide_up(level.size(), kFanOut)};
  }

  uint64_t size_ = 0;
  Packed values_;  // and then each level, up to one of at most kFanOut
};

}  // namespace calzone
