// Suffix sorting in bounded memory, after SAscan (Karkkainen and Kempa, 2014).
//
// The text is cut into blocks, which are processed from last to first. The suffixes of each block
// are sorted (block_order.hpp). The later suffixes that fall between each two of them are then
// counted (tail_search.hpp). Those counts determine how the blocks interleave. The sorted blocks
// stay in a scratch file, and are merged each time the rows are scanned. With k blocks, the
// searches take about k/2 steps per text byte.
#pragma once

#include "src/construct/sorted_rows.hpp"
#include "src/construct/text_source.hpp"

namespace calzone {

// With more blocks a build would seem to hang.
constexpr uint64_t kMostBlocks = 128;

// memory_for_blocks returns the memory needed to sort with a block size, excluding per-thread
// memory. largest_block is its inverse.
uint64_t memory_for_blocks(uint64_t block_size);
uint64_t largest_block(uint64_t memory);

// Returns the memory that a scan of the rows uses under a budget.
uint64_t memory_for_merging(uint64_t budget);

// Only the positions that are multiples of `rate` are kept, and none if that is 0.
SortedRows sort_in_blocks(const TextSource& text, uint64_t rate, uint64_t most_block_size,
                          const Job& job);

}  // namespace calzone
