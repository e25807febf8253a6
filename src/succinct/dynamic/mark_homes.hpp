// Maps the number of each mark to the id of the leaf that contains it. An id takes two bytes, and
// two more once there are over 2^16 leaves.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace calzone {

class MarkHomes {
 public:
  uint32_t leaf_of(uint64_t mark) const {
    return low_[mark] | (is_wide_ ? uint32_t{high_[mark]} << 16 : 0);
  }

  void set(uint64_t mark, uint32_t leaf) noexcept {
    low_[mark] = static_cast<uint16_t>(leaf);
    if (is_wide_) high_[mark] = static_cast<uint16_t>(leaf >> 16);
  }

  // Makes room for the numbers below `marks`.
  void reserve_marks(uint64_t marks) {
    if (marks <= low_.size()) return;
    const uint64_t size = std::max(marks, low_.size() + low_.size() / 16);
    if (is_wide_) fit(high_, size);
    fit(low_, size);
  }

  // Makes room for the ids below `leaves`.
  void reserve_ids(uint64_t leaves) {
    if (is_wide_ || leaves <= 1 << 16) return;
    fit(high_, low_.size());
    is_wide_ = true;
  }

  // Frees the room of the numbers from `marks` on.
  void shrink(uint64_t marks) {
    fit(low_, marks);
    if (is_wide_) fit(high_, marks);
  }

  uint64_t memory() const { return (low_.capacity() + high_.capacity()) * sizeof(uint16_t); }

 private:
  static void fit(std::vector<uint16_t>& halves, uint64_t size) {
    halves.reserve(size);
    halves.resize(size);
    halves.shrink_to_fit();
  }

  std::vector<uint16_t> low_;
  std::vector<uint16_t> high_;
  bool is_wide_ = false;
};

}  // namespace calzone
