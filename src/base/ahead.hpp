// Loops that prefetch their independent memory reads.
#pragma once

#include <algorithm>
#include <cstddef>

#include "src/base/memory.hpp"

namespace calzone {

// Calls visit(index) for each index below `size`, and fetch(index) well before that. The fetches
// are issued in bursts. A prefetch that misses the TLB occupies the processor's instruction window,
// so prefetches overlap best with no other work between them.
template <size_t kAhead = kFetchedAhead, size_t kBurst = 32, class Fetch, class Visit>
[[gnu::always_inline]] inline void for_each_ahead(size_t size, Fetch fetch, Visit visit) {
  for (size_t at = 0; at < std::min(size, kAhead); ++at) fetch(at);
  size_t first = 0;
  for (; first + kAhead + kBurst <= size; first += kBurst) {
#pragma GCC unroll 4
    for (size_t at = first; at < first + kBurst; ++at) fetch(at + kAhead);
#pragma GCC unroll 1
    for (size_t at = first; at < first + kBurst; ++at) visit(at);
  }
  for (size_t at = first + kAhead; at < size; ++at) fetch(at);
  for (; first < size; ++first) visit(first);
}

}  // namespace calzone
