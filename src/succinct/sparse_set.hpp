// A sorted set of integers that is optimized for membership queries.
//
// As in Elias-Fano coding, the high bits choose a bucket and only the low bits are stored. A bucket
// has about four members, and its start is read from a table. The low parts are whole bytes (two
// bytes in a very sparse set), so one vector comparison searches a bucket. At a density of 1 in 64,
// the set uses 12 bits per member, and a query costs two cache misses in small arrays.
#pragma once

#include <cstdint>

#include "src/base/bits.hpp"
#include "src/base/range.hpp"
#include "src/base/vectors.hpp"
#include "src/file/fields.hpp"

namespace calzone {

class SparseSet {
 public:
  class Builder;

  static constexpr uint64_t kAbsent = UINT64_MAX;
  // A span is 2^kSpanBits consecutive values. Each span has one 64-bit count.
  static constexpr unsigned kSpanBits = 16;

  // The number of smaller members, or kAbsent if `value` is not one.
  uint64_t find(uint64_t value) const {
    return shift_ <= 8 ? find_low<uint8_t>(value) : find_low<uint16_t>(value);
  }

  // Calls visit(member, number of smaller ones) for each member within a range that is not empty.
  template <class Visit>
  void for_each_in(Range range, Visit visit) const {
    for (uint64_t bucket = range.begin >> shift_; bucket <= (range.end - 1) >> shift_; ++bucket) {
      const uint64_t first = widen(starts_[bucket], spans_[bucket >> (kSpanBits - shift_)]);
      const uint64_t size = static_cast<uint16_t>(starts_[bucket + 1] - starts_[bucket]);
      for (uint64_t index = first; index < first + size; ++index) {
        const uint64_t member = bucket << shift_ | low_at(index);
        if (member - range.begin < range.size()) visit(member, index);
      }
    }
  }

  // The member that has `index` smaller ones.
  uint64_t select(uint64_t index) const {
    const uint64_t span = span_of(index);
    const uint64_t base = spans_[span];
    const uint64_t first = span << (kSpanBits - shift_);
    const uint64_t buckets =
        std::min(uint64_t{1} << (kSpanBits - shift_), starts_.size() - 1 - first);
    const uint64_t bucket =
        partition_index(first + 1, buckets - 1,
                        [&](uint64_t at) { return widen(starts_[at], base) <= index; }) -
        1;
    return bucket << shift_ | low_at(index);
  }

  // Applies `select` to several indexes in place. Their cache misses overlap.
  void select_all(std::span<uint64_t> indexes) const {
    for (const uint64_t index : indexes) {
      lows_.prefetch(shift_ <= 8 ? index : 2 * index);
      const uint64_t buckets = uint64_t{1} << (kSpanBits - shift_);
      const uint64_t first = span_of(index) * buckets;
      for (uint64_t at = 0; at <= buckets; at += kCacheLine / sizeof(uint16_t))
        starts_.prefetch(first + at);
    }
    for (uint64_t& index : indexes) index = select(index);
  }

  // Guesses the position of the low parts, so that their fetch overlaps the fetch of the bucket's
  // start. The guess is often some bytes off, so the two nearest cache lines are fetched.
  void prefetch(uint64_t value) const {
    const uint64_t before = spans_[value >> kSpanBits];
    const uint64_t middle = (shift_ <= 8 ? before : 2 * before) +
                            ((value & 0xFFFF) * span_bytes_ >> kSpanBits) + kComparedBytes / 2;
    if (starts_.is_guarded()) [[unlikely]] {
      starts_.ask(value >> shift_, 2);
      return lows_.ask(middle - std::min(middle, kCacheLine / 2), kCacheLine);
    }
    starts_.prefetch_direct(value >> shift_);
    lows_.prefetch_direct(middle - kCacheLine / 2);
    lows_.prefetch_direct(middle + kCacheLine / 2);
  }

  void fields(Fields& field) {
    field("shift", shift_);
    field("span_bytes", span_bytes_);
    field("spans", spans_);
    field("starts", starts_);
    field("lows", lows_);
    field.require(shift_ >= 8 && shift_ < kSpanBits, "shift");
    field.require(!spans_.empty(), "spans");
  }

 private:
  static constexpr uint64_t kComparedBytes = 16;

  // A bucket's start is stored modulo 2^16. It exceeds the start of its span by less than 2^16.
  static uint64_t widen(uint16_t start, uint64_t base) {
    return base + static_cast<uint16_t>(start - base);
  }

  uint64_t span_of(uint64_t index) const {
    return partition_index(1, spans_.size() - 1, [&](uint64_t at) { return spans_[at] <= index; }) -
           1;
  }

  uint64_t low_at(uint64_t index) const {
    return shift_ <= 8 ? lows_[index] : lows_.load<uint16_t>(2 * index);
  }

  template <class Low>
  uint64_t find_low(uint64_t value) const {
    std::array<uint16_t, 2> start_room;
    const uint16_t* const start = starts_.few(value >> shift_, start_room);
    uint64_t left = static_cast<uint16_t>(start[1] - start[0]) * sizeof(Low);
    uint64_t at = widen(start[0], spans_[value >> kSpanBits]) * sizeof(Low);
    const auto low = static_cast<Low>(value & low_bits(shift_));
    std::array<uint8_t, kComparedBytes> room;
    uint64_t equal = equal_bytes(lows_.few(at, room), low);
    while (left > kComparedBytes && equal == 0) [[unlikely]] {
        at += kComparedBytes;
        left -= kComparedBytes;
        equal = equal_bytes(lows_.few(at, room), low);
      }
    const uint64_t first = lowest_one(equal | uint64_t{1} << kComparedBytes);
    return first < left ? (at + first) / sizeof(Low) : kAbsent;
  }

  uint64_t shift_ = 8;       // the low bits of a value
  uint64_t span_bytes_ = 0;  // the bytes of low parts in an average span
  Array<uint64_t> spans_;    // the members before each span
  Array<uint16_t> starts_;   // the members before each bucket, and one more entry
  Array<uint8_t> lows_;
};

class SparseSet::Builder {
 public:
  // For `size` members below `universe`.
  Builder(uint64_t size, uint64_t universe);

  // Threads may call this at once for values in different spans.
  void set(uint64_t index, uint64_t value) {
    ++starts_[(value >> shift_) + 1];
    const auto low = static_cast<uint16_t>(value & low_bits(shift_));
    std::memcpy(&lows_[index * low_bytes()], &low, low_bytes());
  }

  SparseSet finish() &&;

 private:
  size_t low_bytes() const { return shift_ <= 8 ? 1 : 2; }

  uint64_t universe_;
  unsigned shift_;
  Buffer<uint16_t> starts_;
  Buffer<uint8_t> lows_;
};

}  // namespace calzone
