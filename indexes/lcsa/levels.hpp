// A small integer for each cell of the pairing, stored as bit planes in groups of 64 cells. The
// integers use only the bits that they need, and 64 of them are compared at once.
#pragma once

#include "src/base/bits.hpp"
#include "src/base/memory.hpp"

namespace calzone {

class CellLevels {
 public:
  CellLevels() = default;
  // All start at `top`.
  CellLevels(uint64_t cells, unsigned top)
      : planes_(bits_for(top)), words_(divide_up(cells, 64) * planes_) {
    for (uint64_t first = 0; first < cells; first += 64)
      set(first / 64, cells - first < 64 ? low_bits(cells - first) : UINT64_MAX, top);
  }

  // Returns a mask of the cells in a group whose level is at least `level`.
  uint64_t at_least(uint64_t group, unsigned level) const {
    uint64_t cells = UINT64_MAX;
    for (unsigned plane = 0; plane < planes_; ++plane) {
      const uint64_t bits = words_[group * planes_ + plane];
      cells = (level >> plane & 1) != 0 ? cells & bits : cells | bits;
    }
    return cells;
  }

  void set(uint64_t group, uint64_t cells, unsigned level) {
    uint64_t* const words = &words_[group * planes_];
    for (unsigned plane = 0; plane < planes_; ++plane)
      words[plane] = (words[plane] & ~cells) | (spread_bit(level, plane) & cells);
  }

 private:
  unsigned planes_ = 0;
  Buffer<uint64_t> words_;
};

}  // namespace calzone
