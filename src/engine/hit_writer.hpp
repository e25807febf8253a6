// Adapters to Hits for an engine that finds positions one at a time.
#pragma once

#include <array>

#include "src/base/error.hpp"
#include "src/engine/hits.hpp"

namespace calzone {

class HitWriter {
 public:
  // `total` is the number of occurrences.
  HitWriter(Hits& hits, uint64_t total) : hits_(hits), left_(total) { refill(); }

  bool is_open() const { return next_ != end_; }

  // Call this only while is_open(). Returns false when the receiver wants no more positions.
  bool put(uint64_t position) {
    *next_++ = position;
    return next_ != end_ || refill();
  }

  // Call this after the search. If fewer occurrences were found than expected, the index is
  // damaged.
  void finish() const {
    if (is_open()) fail_damaged();
  }

 private:
  [[gnu::noinline]] bool refill() {
    if (begin_ != end_) hits_.filled({begin_, end_});
    const std::span<uint64_t> room = left_ > 0 ? hits_.room(left_) : std::span<uint64_t>();
    left_ -= room.size();
    begin_ = next_ = room.data();
    end_ = begin_ + room.size();
    return is_open();
  }

  Hits& hits_;
  uint64_t left_;
  uint64_t* begin_ = nullptr;
  uint64_t* next_ = nullptr;
  uint64_t* end_ = nullptr;
};

// Like HitWriter, for when the number of occurrences is not known in advance.
class HitBuffer {
 public:
  // Finding more than `most` occurrences means that the index is damaged.
  HitBuffer(Hits& hits, uint64_t most) : hits_(hits), left_(most) {}

  bool put(uint64_t position) {
    positions_[size_++] = position;
    return size_ < positions_.size() || flush();
  }

  [[gnu::noinline]] bool flush() {
    if (size_ > left_) fail_damaged();
    left_ -= size_;
    for (Range rest = hits_.skip({0, std::exchange(size_, 0)}); !rest.empty();) {
      const std::span<uint64_t> out = hits_.room(rest.size());
      if (out.empty()) return false;
      std::copy_n(&positions_[rest.begin], out.size(), out.begin());
      rest.begin += out.size();
      hits_.filled(out);
    }
    return hits_.is_open();
  }

 private:
  Hits& hits_;
  uint64_t left_;
  size_t size_ = 0;
  std::array<uint64_t, 1024> positions_;
};

}  // namespace calzone
