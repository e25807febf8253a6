// A sorted set of integers with rank and select. Its space depends on the number of members, and
// only logarithmically on the universe.
//
// It is Elias-Fano coding with a table in place of the unary high parts. The high bits divide the
// members into buckets of about eight. The table stores the start of each bucket, and a binary
// search finds the low bits within it. That costs about 3 more bits per member, and a rank takes
// two dependent cache misses.
#pragma once

#include "src/base/range.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {

class SortedSet {
 public:
  class Builder;

  uint64_t size() const { return lows_.size(); }

  // The number of members below `value`, which may be the universe.
  uint64_t rank(uint64_t value) const { return rank(value, bucket(value)); }

  // Values that differ only in this many low bits share a bucket.
  unsigned bucket_bits() const { return lows_.width(); }

  // The same in two steps, each with a prefetch.
  void prefetch_bucket(uint64_t value) const { starts_.prefetch(value >> lows_.width()); }
  Range bucket(uint64_t value) const {
    const uint64_t high = value >> lows_.width();
    return {starts_[high], starts_[high + 1]};
  }
  void prefetch_rank(Range bucket) const { lows_.prefetch((bucket.begin + bucket.end) / 2); }
  uint64_t rank(uint64_t value, Range bucket) const {
    const uint64_t low = value & low_bits(lows_.width());
    return partition_index(bucket.begin, bucket.size(),
                           [&](uint64_t at) { return lows_[at] < low; });
  }

  // The member that has `index` smaller ones. Knowing that it lies `within` a range saves time.
  uint64_t select(uint64_t index, Range within) const {
    const uint64_t first = within.begin >> lows_.width();
    const uint64_t high = partition_index(first, Range{first, within.end >> lows_.width()}.size(),
                                          [&](uint64_t at) { return starts_[at + 1] <= index; });
    return high << lows_.width() | lows_[index];
  }
  uint64_t select(uint64_t index) const {
    return select(index, {0, (starts_.size() - 2) << lows_.width()});
  }

  // Calls visit(index, member) for each, in order.
  template <class Visit>
  void for_each(Visit visit) const {
    for (uint64_t index = 0, high = 0; index < size(); ++index) {
      while (starts_[high + 1] <= index && high < starts_.size()) ++high;
      visit(index, high << lows_.width() | lows_[index]);
    }
  }

  void fields(Fields& field) {
    field("starts", starts_);
    field("lows", lows_);
  }

 private:
  Packed starts_;  // the members before each bucket, and one more entry
  Packed lows_;
};

class SortedSet::Builder {
 public:
  // For `size` members below `universe`.
  Builder(uint64_t size, uint64_t universe)
      : shift_(bits_for(universe / std::max<uint64_t>(size, 1)) + 2),
        buckets_((universe >> shift_) + 1),
        starts_(buckets_ + 1, size),
        lows_(size, low_bits(shift_)) {}

  // In ascending order.
  void append(uint64_t value) {
    start_buckets(value >> shift_);
    lows_.set(size_++, value & low_bits(shift_));
  }

  SortedSet finish() && {
    start_buckets(buckets_);
    SortedSet set;
    set.starts_ = std::move(starts_).finish();
    set.lows_ = std::move(lows_).finish();
    return set;
  }

 private:
  void start_buckets(uint64_t last) {
    for (; started_ <= last; ++started_) starts_.set(started_, size_);
  }

  unsigned shift_;
  uint64_t buckets_;
  PackedBuilder starts_;
  PackedBuilder lows_;
  uint64_t size_ = 0;
  uint64_t started_ = 0;
};

}  // namespace calzone
