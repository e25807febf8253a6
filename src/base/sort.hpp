#pragma once

#include <algorithm>
#include <span>

#include "src/base/bits.hpp"
#include "src/base/job.hpp"

namespace calzone {

// Sorts in place on all threads. The values are partitioned at medians, and then each part is
// sorted by one thread.
template <class Value, class Key>
void sort_by(std::span<Value> values, Key key, const char* stage, const Job& job) {
  constexpr uint64_t kLeastPart = uint64_t{1} << 16;
  uint64_t part = std::max<uint64_t>(values.size(), 1);
  for (uint64_t parts = 1; parts < 2 * uint64_t{job.threads()} && part > kLeastPart; parts *= 2) {
    // A multiple of twice the maximum number of threads, so that every later halving is exact.
    const uint64_t half = parts == 1 ? round_up(divide_up(part, 2), 2048) : part / 2;
    job.for_chunks(stage, values.size(), 2 * half, [&](uint64_t begin, uint64_t end) {
      std::ranges::nth_element(values.data() + begin, values.data() + std::min(begin + half, end),
                               values.data() + end, {}, key);
    });
    part = half;
  }
  job.for_chunks(stage, values.size(), part, [&](uint64_t begin, uint64_t end) {
    std::ranges::sort(values.subspan(begin, end - begin), {}, key);
  });
}

}  // namespace calzone
