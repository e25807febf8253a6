// Loops that prefetch their independent memory reads.
#pragma once

#include <algorithm>
#include <cstddef>

#include "src/base/memory.hpp"

namespace calzone {

// Calls visit(index) for each index below `size`, and fetch(index) well before that. The fetches
// are issued in bursts. A prefetch that misses the TLB occupies the processor's instruction window,
// so prefetches overlap best with no other work between them.
template <class Fetch, class Visit>
[[gnu::always_inline]] inline void for_each_ahead(size_t size, Fetch fetch, Visit visit) {
  constexpr size_t kBurst = 32;
  for (size_t at = 0; at < std::min(size, kFetchedAhead); ++at) fetch(at);
  size_t first = 0;
  for (; first + kFetchedAhead + kBurst <= size; first += kBurst) {
#pragma GCC unroll 4
    for (size_t at = first; at < first + kBurst; ++at) fetch(at + kFetchedAhead);
#pragma GCC unroll 1
    for (size_t at = first; at < first + kBurst; ++at) visit(at);
  }
  for (size_t at = first + kFetchedAhead; at < size; ++at) fetch(at);
  for (; first < size; ++first) visit(first);
}

}  // namespace calzone
