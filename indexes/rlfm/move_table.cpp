#include "indexes/rlfm/move_table.hpp"

#include "src/base/cpu.hpp"
#include "src/succinct/bitmap.hpp"
#include "src/succinct/symbols.hpp"

namespace calzone {

class MoveBuilder {
 public:
  MoveBuilder(const MoveTable::Intervals& given, const Job& job)
      : given_(given), job_(job), starts_(given.size + 1) {}

  void build(MoveTable& table) && {
    table.length_bits_ = best_length_bits();
    const uint64_t longest = uint64_t{1} << table.length_bits_;
    for_each_piece(longest, [&](uint64_t start, uint64_t /*target*/) { starts_.set(start); });
    starts_.set(given_.size);
    with_cpu(chosen_cpu_level(), [&] { index_targets(); });
    for_each_piece(longest, [&](uint64_t start, uint64_t target) { balance(start, target); });
    is_target_ = {};
    by_target_ = {};
    with_cpu(chosen_cpu_level(), [&] { write_records(std::move(starts_).finish(), table); });
    write_buckets(table);
  }

 private:
  // Targets are scattered, so what they lead to is prefetched this many intervals ahead.
  static constexpr uint64_t kAhead = 16;
  static constexpr const char* kStage = "making the move table";

  uint64_t count() const { return given_.starts.size(); }
  uint64_t end_of(uint64_t interval) const {
    return interval + 1 < count() ? given_.starts[interval + 1] : given_.size;
  }

  // Calls visit(start, target) for the intervals, cut to at most that length.
  template <class Visit>
  void for_each_piece(uint64_t longest, Visit visit) const {
    for (uint64_t interval = 0; interval < count(); ++interval) {
      if (interval % 65536 == 0) job_.report(kStage, interval, count());
      const uint64_t shift = given_.targets[interval] - given_.starts[interval];
      for (uint64_t start = given_.starts[interval], end = end_of(interval); start < end;
           start += longest)
        visit(start, start + shift);
    }
  }

  // A shorter maximum length makes the records narrower but more numerous.
  uint64_t best_length_bits() const {
    std::array<uint64_t, MoveTable::kMostLengthBits + 1> pieces{};
    for (uint64_t interval = 0; interval < count(); ++interval) {
      const uint64_t rest = end_of(interval) - given_.starts[interval] - 1;
      for (size_t bits = 1; bits < pieces.size() && rest >> bits != 0; ++bits)
        pieces[bits] += rest >> bits;
    }
    uint64_t best = 0;
    for (uint64_t bits = 1, least = UINT64_MAX; bits < pieces.size(); ++bits) {
      // Balancing adds at most a seventh.
      const uint64_t records = (count() + pieces[bits]) * 8 / 7 + 2;
      const uint64_t width = 2 * bits + MoveTable::kGroupBits + bits_for(records);
      if (width > Packed::kMaxWidth || bits_for(records) + MoveTable::kOffsetBits > kPlaceBits ||
          records * width >= least)
        continue;
      least = records * width;
      best = bits;
    }
    if (best == 0)
      fail(CALZONE_ERROR_LIMIT,
           "the text has too many BWT runs for layout=move; use layout=blocks");
    return best;
  }

  void index_targets() {
    Bitmap::Builder marks(given_.size);
    for (uint64_t interval = 0; interval < count(); ++interval) marks.set(given_.targets[interval]);
    is_target_ = std::move(marks).finish();
    PackedBuilder order(count(), count());
    for (uint64_t interval = 0; interval < count(); ++interval) {
      is_target_.prefetch(given_.targets[interval + 2 * kAhead]);
      order.prefetch(is_target_.rank(given_.targets[interval + kAhead]));
      order.set(is_target_.rank(given_.targets[interval]), interval);
    }
    by_target_ = std::move(order).finish();
  }

  uint64_t source_of(uint64_t target) const {
    const uint64_t interval = by_target_[is_target_.rank(target + 1) - 1];
    return given_.starts[interval] + target - given_.targets[interval];
  }

  // The first start after a value, or any number from `limit` up if there is none below that.
  uint64_t start_after(uint64_t value, uint64_t limit) const {
    uint64_t first = ++value / 64 * 64;
    uint64_t word = starts_.word_at(first) & ~low_bits(value % 64);
    while (word == 0 && (first += 64) < limit) word = starts_.word_at(first);
    return word == 0 ? limit : first + lowest_one(word);
  }

  uint64_t start_at_or_before(uint64_t value) const {
    uint64_t first = value / 64 * 64;
    uint64_t word = starts_.word_at(first) & UINT64_MAX >> (63 - value % 64);
    while (word == 0) word = starts_.word_at(first -= 64);
    return first + bits_for(word) - 1;
  }

  // Splits the interval that contains `value`, which maps to `image`, while its target range
  // contains too many interval starts. A new start may overfill the target of another interval,
  // which is then split in turn.
  void balance(uint64_t value, uint64_t image) {
    for (waiting_.emplace_back(value, image); !waiting_.empty();) {
      std::tie(value, image) = waiting_.back();
      waiting_.pop_back();
      const uint64_t shift = image - value;
      const uint64_t end = start_after(value, given_.size) + shift;
      uint64_t covered = 0;
      uint64_t middle = 0;
      for (uint64_t at = start_at_or_before(value) + shift;
           covered < MoveTable::kMostScanned && (at = start_after(at, end)) < end;) {
        if (++covered == MoveTable::kMostScanned / 2) middle = at;
      }
      if (covered < MoveTable::kMostScanned) continue;
      starts_.set(middle - shift);
      waiting_.emplace_back(middle - shift, middle);
      waiting_.emplace_back(source_of(middle - shift), middle - shift);
    }
  }

  void write_records(const Bitmap& marks, MoveTable& table) const {
    const uint64_t size = marks.rank(given_.size + 1);
    PackedBuilder starts(size, given_.size);
    uint64_t record = 0;
    marks.for_each_one({0, given_.size + 1}, [&](uint64_t start) { starts.set(record++, start); });
    PackedBuilder records(size, low_bits(table.start_bits() + table.length_bits_ + bits_for(size)));
    PackedBuilder bases(divide_up(size, MoveTable::kGroup), given_.size);
    uint64_t interval = 0;
    for (record = 0; record < size; ++record) {
      if (record % 65536 == 0) job_.report(kStage, record, size);
      const uint64_t start = starts[record];
      if (record % MoveTable::kGroup == 0) bases.set(record / MoveTable::kGroup, start);
      uint64_t bits = start & table.start_mask();
      if (start < given_.size) {
        if (start == end_of(interval)) ++interval;
        marks.prefetch(given_.targets[interval + 2 * kAhead]);
        starts.prefetch(marks.rank(given_.targets[interval + kAhead]));
        const uint64_t target = given_.targets[interval] + start - given_.starts[interval];
        const uint64_t covering = marks.rank(target + 1) - 1;
        bits |= (covering << table.length_bits_ | (target - starts[covering]))
                << table.start_bits();
      }
      records.set(record, bits);
    }
    table.records_ = std::move(records).finish();
    table.bases_ = std::move(bases).finish();
  }

  // A bucket has about two groups.
  void write_buckets(MoveTable& table) const {
    const Packed& bases = table.bases_;
    table.bucket_shift_ = bits_for(given_.size / bases.size()) + 1;
    const uint64_t size = (given_.size >> table.bucket_shift_) + 2;
    PackedBuilder buckets(size, bases.size());
    for (uint64_t bucket = 0, group = 0; bucket < size; ++bucket) {
      while (group + 1 < bases.size() && bases[group + 1] <= bucket << table.bucket_shift_) ++group;
      buckets.set(bucket, group);
    }
    table.buckets_ = std::move(buckets).finish();
  }

  const MoveTable::Intervals& given_;
  const Job& job_;
  Bitmap::Builder starts_;
  Bitmap is_target_;
  Packed by_target_;  // the intervals, in the order of their targets
  std::vector<std::pair<uint64_t, uint64_t>> waiting_;
};

MoveTable::MoveTable(const Intervals& intervals, const Job& job) {
  MoveBuilder(intervals, job).build(*this);
}

uint64_t MoveTable::memory_to_build(uint64_t intervals, uint64_t size) {
  const uint64_t records = intervals + intervals / 3 + (size >> kMostLengthBits);
  return 2 * size / 7 + (intervals * 2 * bits_for(size) + records * (bits_for(size) + 62)) / 8;
}

void MoveTable::fields(Fields& field) {
  field("length_bits", length_bits_);
  field("bucket_shift", bucket_shift_);
  field("records", records_);
  field("bases", bases_);
  field("buckets", buckets_);
  field.require(length_bits_ <= kMostLengthBits, "length_bits");
  field.require(bucket_shift_ <= kPlaceBits, "bucket_shift");
  field.require(records_.size() >= 2, "records");
}

}  // namespace calzone
