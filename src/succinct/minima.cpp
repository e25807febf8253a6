#include "src/succinct/minima.hpp"

#include <algorithm>
#include <array>

namespace calzone {

Minima::Minima(std::vector<uint64_t> values) : size_(values.size()) {
  for (Range level = {0, size_}; level.size() > kFanOut; level = above(level)) {
    for (uint64_t first = level.begin; first < level.end; first += kFanOut) {
      values.push_back(
          std::ranges::min(std::span(values).subspan(first, std::min(kFanOut, level.end - first))));
    }
  }
  values_ = pack(values);
}

uint64_t Minima::next_below(uint64_t from, uint64_t bound) const {
  std::array<uint64_t, kMostLevels> starts;
  size_t height = 0;
  for (Range level = {0, size_};; level = above(level), from /= kFanOut) {
    const uint64_t end = std::min((from | (kFanOut - 1)) + 1, level.size());
    while (from < end && values_[level.begin + from] >= bound) ++from;
    if (from < end) break;
    if (from >= level.size()) return kNone;
    starts[height++] = level.begin;
  }
  while (height-- > 0) {
    from *= kFanOut;
    while (from % kFanOut != kFanOut - 1 && values_[starts[height] + from] >= bound) ++from;
  }
  return from < size_ ? from : kNone;
}

uint64_t Minima::previous_below(uint64_t end, uint64_t bound) const {
  if ((end = std::min(end, size_)) == 0) return kNone;
  std::array<uint64_t, kMostLevels> starts;
  size_t height = 0;
  for (Range level = {0, size_};; level = above(level), end /= kFanOut) {
    const uint64_t first = (end - 1) / kFanOut * kFanOut;
    while (end > first && values_[level.begin + end - 1] >= bound) --end;
    if (end > first) break;
    if (end == 0) return kNone;
    starts[height++] = level.begin;
  }
  while (height-- > 0) {
    end *= kFanOut;
    while (end % kFanOut != 1 && values_[starts[height] + end - 1] >= bound) --end;
  }
  return end - 1;
}

uint64_t Minima::least(Range range) const {
  range.end = std::min(range.end, size_);
  uint64_t least = UINT64_MAX;
  for (Range level = {0, size_}; !range.empty(); level = above(level)) {
    const auto take = [&](uint64_t from, uint64_t to) {
      for (; from < to; ++from) least = std::min(least, values_[level.begin + from]);
    };
    if (range.size() <= 2 * kFanOut) {
      take(range.begin, range.end);
      break;
    }
    const Range whole = {divide_up(range.begin, kFanOut), range.end / kFanOut};
    take(range.begin, whole.begin * kFanOut);
    take(whole.end * kFanOut, range.end);
    range = whole;
  }
  return least;
}

}  // namespace calzone
