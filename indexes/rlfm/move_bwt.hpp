// The runs of the BWT as a move structure for the LF mapping. A step reads one record, its
// neighbours, and the run's byte from a separate array.
//
// A search moves each end of its range inwards to a run of the wanted byte. If no such run is near,
// it uses a checkpoint, which stores the LF mapping of every byte.
#pragma once

#include "indexes/rlfm/move_table.hpp"
#include "src/base/vectors.hpp"
#include "src/engine/backend.hpp"
#include "src/engine/fm/representation.hpp"

namespace calzone {

class MoveBwt {
 public:
  static constexpr double kStepCost = 25;
  static constexpr Offers kOffers = {
      .walks_in_groups = true, .steps_many = true, .has_places = true};

  struct Walk {
    uint64_t place;  // it may overshoot
    uint64_t symbol;
  };

  MoveBwt() = default;
  MoveBwt(const Symbols& bwt, const Build& build);

  // The runs are not known before the sort, and the constructor checks that they fit.
  static MemoryNeed memory_needed(const Build& build) {
    const uint64_t rows = build.basics.length + 1;
    return {.shared = rows / 16,
            .extra_if_in_memory = MoveTable::memory_to_build(rows, rows) + 2 * rows};
  }

  const MoveTable& table() const { return table_; }

  uint64_t place_of(uint64_t row) const { return table_.place_of(row); }
  // Replaces ranges of rows by their places. The cache misses overlap.
  template <size_t kCount>
  void to_places(std::array<Range, kCount>& ranges) const {
    std::array<Range, kCount> candidates;
    for (size_t at = 0; at < kCount; ++at) {
      if (ranges[at].empty()) continue;
      candidates[at] = {table_.first_candidate(ranges[at].begin),
                        table_.first_candidate(ranges[at].end - 1)};
      heads_.prefetch(candidates[at].begin);
      heads_.prefetch(candidates[at].end);
    }
    for (size_t at = 0; at < kCount; ++at) {
      if (ranges[at].empty()) continue;
      ranges[at] = {table_.place_of(ranges[at].begin, candidates[at].begin),
                    table_.place_of(ranges[at].end - 1, candidates[at].end) + 1};
    }
  }
  uint64_t row_at(uint64_t place) const { return table_.value_at(place); }

  Range extend_places(Range places, uint8_t byte) const { return settle(jump(places, byte)); }

  // `extend_places` in two stages. Between them, the ends may overshoot, and their runs are
  // fetched.
  Range jump(Range places, uint8_t byte) const {
    const uint64_t last = places.end - 1;
    const bool keeps_ends = symbol_at(MoveTable::interval_of(places.begin)) == symbol_of(byte) &&
                            symbol_at(MoveTable::interval_of(last)) == symbol_of(byte);
    const Range next = keeps_ends ? Range{table_.jump(places.begin), table_.jump(last) + 1}
                                  : narrow_and_jump(places.begin, last, byte);
    prefetch(next.begin);
    prefetch(next.end - 1);
    return next;
  }
  // No step leads to place 0, so an end of 0 stands for no rows.
  Range settle(Range places) const {
    if (places.end == 0) return {};
    const uint64_t first = table_.settle(places.begin);
    return {first, places.size() == 1 ? first + 1 : table_.settle(places.end - 1) + 1};
  }

  // Whether the table is too large for the cache.
  bool waits_for_memory() const { return table_.intervals() >= kMiB && !is_guarded(); }

  static constexpr uint64_t kNoRun = UINT64_MAX;
  // Whether a step by `byte` starts from the last of these places. Otherwise `last_near_run`
  // returns the run at whose end it starts, or kNoRun if that is far away.
  bool keeps_last(Range places, uint8_t byte) const {
    return symbol_at(MoveTable::interval_of(places.end - 1)) == symbol_of(byte);
  }
  uint64_t last_near_run(Range places, uint8_t byte) const {
    const uint64_t end = MoveTable::interval_of(places.end - 1) + 1;
    return last_run_of(byte, {end - std::min(end, uint64_t{1} << span_bits_), end});
  }

  Rows extend(Rows rows, uint8_t byte) const {
    return rows.empty() ? Rows{} : rows_at(*this, extend_places(places_of(*this, rows), byte));
  }
  void extend_all(Rows rows, Extensions& out) const;

  void extend_many(std::span<Range> places, const uint8_t* bytes) const;
  void step_many(std::span<uint64_t> words) const;

  Walk begin_walk(uint64_t row) const { return {place_of(row), 0}; }
  void prefetch(const Walk& walk) const { prefetch(walk.place); }
  bool advance(Walk& walk) const { return advance_group(walk, 1) > 0; }
  uint64_t advance_group(Walk& walk, uint64_t rows) const {
    const uint64_t here = table_.settle(walk.place);
    const uint64_t run = MoveTable::interval_of(here);
    walk = {table_.jump(here), symbol_at(run)};
    return rows == 1 ? 1 : std::min(rows, table_.length(run) - MoveTable::offset_of(here));
  }
  bool is_guarded() const { return heads_.is_guarded(); }

  uint64_t row_of(const Walk& walk) const { return row_at(walk.place); }
  uint64_t symbol_read(const Walk& walk) const { return walk.symbol; }

  std::string options() const { return " layout=move"; }

  void fields(Fields& field) {
    field("table", table_);
    field("heads", heads_);
    field("terminator_run", terminator_run_);
    field("alphabet", alphabet_);
    field("columns", columns_);
    field("span_bits", span_bits_);
    field("checkpoints", checkpoints_);
    field.require(span_bits_ <= kMostSpanBits, "span_bits");
  }

 private:
  static constexpr unsigned kMostSpanBits = 13;

  void fill_heads(const Symbols& bwt, const Job& job);
  void fill_checkpoints(const Counts& counts);

  uint64_t symbol_at(uint64_t run) const {
    return run == terminator_run_ ? 0 : symbol_of(heads_[run]);
  }
  void prefetch(uint64_t place) const {
    table_.prefetch(place);
    heads_.prefetch(MoveTable::interval_of(place));
  }

  // The runs from the checkpoint at or before a run, to the next checkpoint.
  Range span_around(uint64_t run) const {
    return {run >> span_bits_ << span_bits_, ((run >> span_bits_) + 1) << span_bits_};
  }
  // Returns the LF mapping of the first occurrence of `byte` at or after a checkpoint.
  uint64_t checkpoint(uint64_t run, uint8_t byte) const {
    return checkpoints_[(run >> span_bits_) * alphabet_ + columns_[byte]];
  }
  // These return kNoRun if none of the runs has the byte.
  uint64_t first_run_of(uint8_t byte, Range runs) const;
  uint64_t last_run_of(uint8_t byte, Range runs) const;

  // Moves both ends inwards to a run of the byte. They are seldom far from one.
  Range narrow_and_jump(uint64_t first, uint64_t last, uint8_t byte) const {
    constexpr uint64_t kNear = sizeof(Chars);
    const uint64_t first_run = MoveTable::interval_of(first);
    const uint64_t last_run = MoveTable::interval_of(last);
    const auto runs_with_byte = [&](uint64_t from) {
      return true_bytes(heads_.load<Chars>(from) == byte);
    };
    if (last_run < kNear || byte == byte_of(0)) return search_and_jump(first, last, byte);
    const uint32_t after = runs_with_byte(first_run);
    const uint64_t top = first_run + lowest_one(after | 1U << kNear);
    if (top > last_run) return {};
    const uint32_t before = runs_with_byte(last_run + 1 - kNear);
    if (after == 0 || before == 0) return search_and_jump(first, last, byte);
    const uint64_t bottom = last_run + bits_for(before) - kNear;
    return {table_.jump(pick(top == first_run, first, MoveTable::place(top, 0))),
            table_.jump(pick(bottom == last_run, last,
                             MoveTable::place(bottom, table_.length(bottom) - 1))) +
                1};
  }
  Range search_and_jump(uint64_t first, uint64_t last, uint8_t byte) const;

  MoveTable table_;
  Array<uint8_t> heads_;  // the byte of each run
  uint64_t terminator_run_ = 0;
  uint64_t alphabet_ = 0;    // the bytes that occur
  Array<uint16_t> columns_;  // each one's number among them, or kAbsentColumn
  uint64_t span_bits_ = 0;   // the runs between checkpoints, as a power of two
  Packed checkpoints_;
  CpuLevel cpu_ = chosen_cpu_level();
};

}  // namespace calzone
