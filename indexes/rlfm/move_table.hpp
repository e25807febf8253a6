// The move structure (Nishimoto and Tabei, 2021): a permutation that shifts whole intervals.
//
// A value is represented by its place: the number of its interval and its offset in that interval.
// An interval's record stores the place that its start maps to. Adding the offset may overshoot the
// target interval. A short scan of the following records then settles the place in the correct
// interval. The build splits intervals until every such scan is short.
#pragma once

#include "src/base/error.hpp"
#include "src/base/job.hpp"
#include "src/base/options.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {

class MoveTable {
 public:
  // The permutation of [0, size) that takes the values from starts[i] on to those from targets[i]
  // on.
  struct Intervals {
    uint64_t size;
    Packed starts;  // ascending, from 0
    Packed targets;
  };

  MoveTable() = default;
  MoveTable(const Intervals& intervals, const Job& job);

  // The result includes the intervals. It also covers the table itself, unless very many intervals
  // are split.
  static uint64_t memory_to_build(uint64_t intervals, uint64_t size);
  // Returns the memory of all the tables that a build with these options makes.
  static uint64_t memory_for_all(const Options& options, uint64_t runs, uint64_t size) {
    if (options.text("layout") != "move") return 0;
    return (options.flag("bidirectional") ? 3 : 2) * (memory_to_build(runs, size) + 2 * runs);
  }

  uint64_t intervals() const { return records_.size() - 1; }

  static uint64_t place(uint64_t interval, uint64_t offset) {
    return interval << kOffsetBits | offset;
  }
  static uint64_t interval_of(uint64_t place) { return place >> kOffsetBits; }
  static uint64_t offset_of(uint64_t place) { return place & low_bits(kOffsetBits); }

  // Starts to fetch the records that may have a value, and returns the first of their intervals.
  uint64_t first_candidate(uint64_t value) const {
    const uint64_t bucket = value >> bucket_shift_;
    const uint64_t first = buckets_[bucket];
    const uint64_t group = partition_index(first, Range{first, buckets_[bucket + 1]}.size(),
                                           [&](uint64_t at) { return bases_[at + 1] <= value; });
    for (const uint64_t at : {uint64_t{0}, kGroup / 2, kGroup})
      records_.prefetch(group * kGroup + at);
    return group * kGroup;
  }

  uint64_t place_of(uint64_t value) const { return place_of(value, first_candidate(value)); }
  uint64_t place_of(uint64_t value, uint64_t candidate) const {
    const uint64_t group = candidate / kGroup;
    const uint64_t base = bases_[group];
    const auto start = [&](uint64_t interval) {
      return (records_[interval] - base) & start_mask();
    };
    const uint64_t interval =
        partition_index(group * kGroup, std::min(kGroup - 1, intervals() - group * kGroup),
                        [&](uint64_t at) { return start(at + 1) <= value - base; });
    return place(interval, offset_of(value - base - start(interval)));
  }

  // The place need not be settled.
  uint64_t value_at(uint64_t place) const {
    const uint64_t base = bases_[interval_of(place) / kGroup];
    return base + ((records_[interval_of(place)] - base) & start_mask()) + offset_of(place);
  }

  uint64_t length(uint64_t interval) const {
    return (records_[interval + 1] - records_[interval]) & start_mask();
  }

  // Where the permutation takes a settled place. The result may overshoot.
  uint64_t jump(uint64_t from) const {
    const uint64_t target = records_[interval_of(from)] >> start_bits();
    return place(target >> length_bits_, (target & low_bits(length_bits_)) + offset_of(from));
  }

  void prefetch(uint64_t place) const {
    records_.prefetch(interval_of(place));
    records_.prefetch(interval_of(place) + 4);
  }

  // Normalizes a place that may overshoot its interval.
  uint64_t settle(uint64_t from) const {
    uint64_t interval = interval_of(from);
    uint64_t offset = offset_of(from);
    for (uint64_t record = records_[interval], last = interval + kMostScanned;; ++interval) {
      const uint64_t next = records_[interval + 1];
      const uint64_t size = (next - std::exchange(record, next)) & start_mask();
      if (offset < size) return place(interval, offset);
      if (interval == last) fail_damaged();
      offset -= size;
    }
  }

  // The place of a value that is `steps` less than that of a place.
  uint64_t before(uint64_t from, uint64_t steps) const {
    constexpr uint64_t kNearSteps = 64;
    if (steps > kNearSteps) return place_of(value_at(from) - steps);
    uint64_t interval = interval_of(from);
    uint64_t offset = offset_of(from);
    while (offset < steps) offset += std::max<uint64_t>(length(--interval), 1);
    return place(interval, offset_of(offset - steps));
  }
  void prefetch_value(uint64_t place) const {
    prefetch(place);
    records_.prefetch(interval_of(place) - 4);
    bases_.prefetch(interval_of(place) / kGroup);
  }

  void fields(Fields& field);

 private:
  friend class MoveBuilder;

  // An interval has at most 2^length_bits_ values, and an offset may overshoot by as much.
  static constexpr unsigned kMostLengthBits = 12;
  static constexpr unsigned kOffsetBits = kMostLengthBits + 1;
  static constexpr uint64_t kMostScanned = 16;
  // The intervals that share a base.
  static constexpr unsigned kGroupBits = 4;
  static constexpr uint64_t kGroup = 1 << kGroupBits;

  uint64_t start_bits() const { return length_bits_ + kGroupBits; }
  uint64_t start_mask() const { return low_bits(start_bits()); }

  uint64_t length_bits_ = 0;
  uint64_t bucket_shift_ = 0;
  // From the lowest bits: the low bits of the start; the target's offset and interval. The last
  // record only starts at the end.
  Packed records_;
  Packed bases_;    // the start of each group's first interval
  Packed buckets_;  // the group that holds each bucket's first value
};

}  // namespace calzone
