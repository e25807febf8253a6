// Interleaving of memory-bound operations. A lane is one operation in progress, such as one search.
// Lanes advance in turn, so that their cache misses overlap.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

namespace calzone {

// The maximum number of lanes that take a step together, unless a structure declares more.
constexpr size_t kMostLanes = 128;

template <class Value, size_t kSize = kMostLanes>
using Lanes = std::array<Value, kSize>;

// A list of lane numbers. Adding a lane does not branch.
class LaneList {
 public:
  LaneList() {}  // NOLINT(modernize-use-equals-default): that would zero the array

  bool empty() const { return size_ == 0; }
  const uint16_t* begin() const { return lanes_.data(); }
  const uint16_t* end() const { return lanes_.data() + size_; }

  void add(size_t lane, bool is_wanted = true) {
    lanes_[size_] = static_cast<uint16_t>(lane);
    size_ += is_wanted ? 1 : 0;
  }

  // Calls work(lane) for each lane, and keeps the lanes for which it returns true.
  template <class Work>
  void keep_if(Work work) {
    size_t kept = 0;
    for (size_t at = 0, size = size_; at < size; ++at) {
      const uint16_t lane = lanes_[kept] = lanes_[at];
      kept += work(lane) ? 1 : 0;
    }
    size_ = kept;
  }

 private:
  std::array<uint16_t, kMostLanes + 1> lanes_;
  size_t size_ = 0;
};

// How prefetches are spaced. A prefetch that misses the TLB can stall the processor's instruction
// window, so only prefetches that are close together overlap. On some processors, however, most of
// a long burst is wasted. Bursts are therefore short.
struct Pace {
  size_t burst;
  size_t ahead;  // the minimum number of lanes between a lane's prefetch and its work

  // A disk needs many more requests in flight than memory does.
  Pace for_disk(bool may_read_disk) const { return {burst, may_read_disk ? kMostLanes : ahead}; }
};

// kLinePace suits lanes that do little work on one cache line. kBlockPace suits lanes that read
// several cache lines.
constexpr Pace kLinePace = {8, 64};
constexpr Pace kBlockPace = {4, 4};

// Calls fetch(lane), and some lanes later work(lane), for each lane in order.
template <class Fetch, class Work>
[[gnu::always_inline]] inline void in_turn(size_t lanes, Pace pace, Fetch fetch, Work work) {
  size_t fetched = 0;
  for (size_t at = 0; at < lanes;) {
    for (const size_t end = std::min(at + pace.burst + pace.ahead, lanes); fetched < end; ++fetched)
      fetch(fetched);
    for (const size_t end = std::min(at + pace.burst, lanes); at < end; ++at) work(at);
  }
}

// Like in_turn, from the last lane to the first. A lane that finishes can then be replaced by the
// last lane.
template <class Fetch, class Work>
[[gnu::always_inline]] inline void in_turn_backwards(size_t lanes, Pace pace, Fetch fetch,
                                                     Work work) {
  in_turn(
      lanes, pace, [&](size_t at) { fetch(lanes - 1 - at); },
      [&](size_t at) __attribute__((always_inline)) { work(lanes - 1 - at); });
}

}  // namespace calzone
