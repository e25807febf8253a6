// Counts exact occurrences. Counting stops after the search, and locates nothing.
#pragma once

#include "src/collection/index.hpp"

namespace calzone {

void count_batch(const Index& index, const Batch& batch, std::span<uint64_t> counts,
                 unsigned threads);

// Index::count and count_batch for patterns that may need spelling.
uint64_t count_spelled(const Index& index, Bytes pattern);
void count_spelled(const Index& index, const Batch& batch, std::span<uint64_t> counts,
                   unsigned threads);

}  // namespace calzone
