// Interleaving sorted blocks into the rows of the whole text.
#pragma once

#include <vector>

#include "src/construct/sorted_rows.hpp"
#include "src/store/extent.hpp"

namespace calzone {

// Each extent follows the order of the block's suffixes.
struct SortedBlock {
  Range positions;
  uint64_t terminator_at = UINT64_MAX;  // in `symbols`
  Extent symbols = {};                  // a byte each
  Extent gaps = {};                     // how many suffixes of later blocks come just before each
  // Positions within the block, as words. At rates above 1, each follows the number of suffixes
  // that were skipped before it.
  Extent kept = {};
};

// For each row of a batch.
constexpr uint64_t kMergeMemoryPerRow = sizeof(Row) + 2;

// The blocks are in the text's order. A scan takes `buffers_size` to read them.
SortedRows merged_rows(std::vector<SortedBlock> blocks, Row empty_suffix, uint64_t rate,
                       uint64_t buffers_size);

}  // namespace calzone
