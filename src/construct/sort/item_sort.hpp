// Sorts 64-bit items by their high bits, in linear time. It is a quicksort with no branch on the
// items, which halves the range of the keys once it has had too many bad pivots.
#pragma once

#include <span>

#include "src/base/cpu.hpp"
#include "src/base/memory.hpp"

namespace calzone {

// Each thread needs its own.
class ItemSort {
 public:
  // It is fastest for up to `usual_size` items.
  ItemSort(size_t usual_size, CpuLevel cpu);

  // Items that differ only in the bits of `ignored`, which are the lowest, end up in any order.
  void operator()(std::span<uint64_t> items, uint64_t ignored) const {
    sort_(items, ignored, scratch_.span());
  }

 private:
  void (*sort_)(std::span<uint64_t> items, uint64_t ignored, std::span<uint64_t> scratch);
  Buffer<uint64_t> scratch_;
};

}  // namespace calzone
