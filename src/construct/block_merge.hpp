// Merges sorted blocks into the suffix array rows of the whole text.
#pragma once

#include <vector>

#include "src/construct/sorted_rows.hpp"
#include "src/file/extent.hpp"

namespace calzone {

// Each extent follows the order of the block's suffixes.
struct SortedBlock {
  Range positions;
  uint64_t terminator_at = UINT64_MAX;  // in `symbols`
  Extent symbols = {};                  // a byte each
  Extent gaps = {};                     // how many suffixes of later blocks come just before each
  // The retained positions, relative to the block, as 32-bit words. At rates above 1, each is
  // preceded by the number of suffixes skipped before it.
  Extent kept = {};
};

// For each row of a batch.
constexpr uint64_t kMergeMemoryPerRow = sizeof(Row) + 2;

// The blocks must be in text order. A scan uses `buffers_size` bytes of buffers to read them.
SortedRows merged_rows(std::vector<SortedBlock> blocks, Row empty_suffix, uint64_t rate,
                       uint64_t buffers_size);

}  // namespace calzone
