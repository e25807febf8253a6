// A set of positions that are added in any order and read in ascending order. It is a list while it
// is small and a bitmap afterwards, so it never needs much more than one bit per text byte.
#pragma once

#include <bit>
#include <vector>

#include "src/base/bits.hpp"
#include "src/base/error.hpp"
#include "src/base/memory.hpp"

namespace calzone {

class PositionSet {
 public:
  explicit PositionSet(uint64_t text_length) : length_(text_length) {}

  void add(std::span<const uint64_t> positions) {
    if (std::ranges::any_of(positions, [&](uint64_t position) { return position >= length_; }))
      fail_damaged();
    if (bits_.size() == 0 && list_.size() + positions.size() > length_ / 128) {
      bits_ = Buffer<uint64_t>(length_ / 64 + 1);
      set_bits(std::exchange(list_, {}));
    }
    if (bits_.size() > 0) return set_bits(positions);
    list_.insert(list_.end(), positions.begin(), positions.end());
  }

  // Visits the positions in ascending order. Stops and returns false if `visit` returns false.
  template <class Visit>
  bool for_each(Visit visit) {
    std::ranges::sort(list_);
    for (uint64_t word = 0; word < bits_.size(); ++word) {
      for (uint64_t bits = bits_[word]; bits != 0; bits &= bits - 1) {
        if (!visit(64 * word + std::countr_zero(bits))) return false;
      }
    }
    return std::ranges::all_of(list_, visit);
  }

 private:
  void set_bits(std::span<const uint64_t> positions) {
    for (const uint64_t position : positions) bits_[position / 64] |= uint64_t{1} << position % 64;
  }

  uint64_t length_;
  std::vector<uint64_t> list_;
  Buffer<uint64_t> bits_;
};

}  // namespace calzone
