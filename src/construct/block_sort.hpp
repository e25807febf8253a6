// Suffix sorting in bounded memory, after SAscan (Karkkainen and Kempa, 2014).
//
// The text is cut into blocks, which are taken from the last to the first. Each is sorted
// (block_order), and the suffixes after it are counted between its own (tail_search). Those counts
// say how to interleave the blocks, which lie in a scratch file and are merged whenever the rows
// are scanned. With k blocks, the searches take about k/2 steps a text byte.
#pragma once

#include "src/construct/sorted_rows.hpp"
#include "src/construct/text_source.hpp"

namespace calzone {

// With more blocks a build would seem to hang.
constexpr uint64_t kMostBlocks = 128;

// The memory that sorting takes with blocks of a size, the threads' own aside, and the inverse.
uint64_t memory_for_blocks(uint64_t block_size);
uint64_t largest_block(uint64_t memory);

// What scanning the rows takes, under a budget.
uint64_t memory_for_merging(uint64_t budget);

// Only the positions that are multiples of `rate` are kept, and none if that is 0.
SortedRows sort_in_blocks(const TextSource& text, uint64_t rate, uint64_t most_block_size,
                          const Job& job);

}  // namespace calzone
