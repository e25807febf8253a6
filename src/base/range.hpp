#pragma once

#include <algorithm>
#include <cstdint>

namespace calzone {

// Half-open. In a damaged index `end` may come out below `begin`, which counts as empty.
struct Range {
  uint64_t begin = 0;
  uint64_t end = 0;

  bool empty() const { return end <= begin; }
  uint64_t size() const { return empty() ? 0 : end - begin; }

  friend bool operator==(const Range&, const Range&) = default;
};

inline Range overlap(Range one, Range other) {
  return {std::max(one.begin, other.begin), std::min(one.end, other.end)};
}

// `range` with up to `margin` more on each side, within [0, limit).
inline Range widened(Range range, uint64_t margin, uint64_t limit) {
  return {range.begin - std::min(range.begin, margin),
          range.end + std::min(margin, limit - std::min(limit, range.end))};
}

}  // namespace calzone
