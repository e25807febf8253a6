// An array of numbers with a tree of minima. It answers range minimum queries, and finds the
// nearest number that is below a bound. The tree adds one fifteenth to the size.
#pragma once

#include <vector>

#include "src/succinct/packed.hpp"

namespace calzone {

class Minima {
 public:
  static constexpr uint64_t kNone = UINT64_MAX;

  Minima() = default;
  explicit Minima(std::vector<uint64_t> values);

  // next_below returns the first index at or after `from` whose value is below `bound`.
  // previous_below returns the last such index before `end`. Both return kNone if there is none.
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
  Packed values_;  // the values, then each level of the tree, up to a level of at most kFanOut
};

}  // namespace calzone
