// Loops that prefetch their independent memory reads.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <utility>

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

// Holds values back, so that visit(values) gets many at once and can overlap their reads.
template <class Value, class Visit>
class Batcher {
 public:
  explicit Batcher(Visit visit) : visit_(visit) {}

  void add(const Value& value) {
    values_[size_++] = value;
    if (size_ == values_.size()) flush();
  }
  // Call this after the last value.
  void flush() { visit_(std::span(values_).first(std::exchange(size_, 0))); }

 private:
  Visit visit_;
  std::array<Value, 128> values_;
  size_t size_ = 0;
};

template <class Value, class Visit>
Batcher<Value, Visit> batches_of(Visit visit) {
  return Batcher<Value, Visit>(visit);
}

}  // namespace calzone
