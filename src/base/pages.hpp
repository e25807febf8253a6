#pragma once

#include "src/base/job.hpp"
#include "src/base/memory.hpp"

namespace calzone {

// Faults in the pages of a zeroed block, with each thread touching different pages. Threads that
// later write all over the block would otherwise wait on the same page faults. It writes one zero
// byte per page.
inline void touch_pages(void* start, uint64_t size, const Job& job) {
  if (job.threads() == 1 || size <= 4 * kMiB) return;
  job.quiet().for_chunks("", size, 4 * kMiB, [start](uint64_t begin, uint64_t end) {
    for (uint64_t at = begin; at < end; at += 4 * kKiB) static_cast<uint8_t*>(start)[at] = 0;
  });
}

}  // namespace calzone
