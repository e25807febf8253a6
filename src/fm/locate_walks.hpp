// From rows to positions: each row walks through the text until it meets a sample, which takes
// half the sample rate on average. Many walks are under way at once.
#pragma once

#include <array>

#include "src/backend/backend.hpp"
#include "src/fm/representation.hpp"
#include "src/fm/samples.hpp"
#include "util/error.hpp"

namespace calzone {

// What is known of one occurrence, in the word that will hold its position: the row that its walk
// has reached, or else the sample that it has met; and the steps taken.
class Progress {
 public:
  // Only a walk of up to this many steps can be set down half way.
  static constexpr uint64_t kMostPausedSteps = (uint64_t{1} << 21) - 1;

  explicit Progress(Basics basics)
      : rows_(basics.length + 1),
        rate_(basics.sample_rate),
        most_steps_(std::min(rate_ - 1, basics.length)),
        step_bits_(bits_for(most_steps_)) {}

  uint64_t most_steps() const { return most_steps_; }

  // A bare row is a walk of no steps.
  static uint64_t paused(uint64_t row, uint64_t steps) {
    return (row & low_bits(kRowBits)) | steps << kRowBits;
  }
  static uint64_t row(uint64_t paused) { return paused & low_bits(kRowBits); }
  static uint64_t steps(uint64_t paused) { return paused >> kRowBits; }

  uint64_t met(uint64_t index, uint64_t steps) const { return kMet | index << step_bits_ | steps; }
  static bool has_met(uint64_t word) { return word >= kMet; }
  uint64_t position(uint64_t met, const Samples& samples, bool forward) const {
    const uint64_t sample = samples.number((met - kMet) >> step_bits_) * rate_;
    const uint64_t steps = met & low_bits(step_bits_);
    return forward ? sample - steps + (steps > sample ? rows_ : 0) : sample + steps;
  }

 private:
  static constexpr unsigned kRowBits = bits_for(kMaxTextLength);
  static constexpr uint64_t kMet = uint64_t{1} << 63;

  uint64_t rows_;
  uint64_t rate_;
  uint64_t most_steps_;
  unsigned step_bits_;
};

// Replaces each word of Progress by its position. The samples' numbers are looked up last, so that
// those misses overlap.
template <Representation Bwt>
[[gnu::always_inline]] inline void walk_to_samples(const Bwt& bwt, const Samples& samples,
                                                   Basics basics, std::span<uint64_t> rows) {
  constexpr size_t kLanes = 96;

  struct Lane {
    typename Bwt::Walk walk;
    uint64_t steps;
    uint64_t* answer;
  };
  const Progress progress(basics);
  const uint64_t most_steps = progress.most_steps();

  std::array<Lane, kLanes> lanes;
  std::array<uint64_t, kLanes> arrived_rows;
  std::array<uint32_t, kLanes> arrived;
  size_t active = 0;
  size_t listed = 0;
  size_t next = 0;
  const auto fetch = [&](size_t at) { bwt.prefetch(lanes[at].walk); };
  for (uint64_t idle = 0; active > 0 || next < rows.size(); ++idle) {
    for (; active < kLanes && next < rows.size(); ++next) {
      if (Progress::has_met(rows[next])) continue;
      const uint64_t row = arrived_rows[listed] = Progress::row(rows[next]);
      lanes[active] = {bwt.begin_walk(row), Progress::steps(rows[next]), &rows[next]};
      arrived[listed++] = static_cast<uint32_t>(active++);
      idle = 0;
    }
    in_turn_backwards(
        std::exchange(listed, 0), kLinePace,
        [&](size_t at) { samples.prefetch_row(arrived_rows[at]); },
        [&](size_t at) {
          const uint64_t index = samples.index_at(arrived_rows[at]);
          if (index == Samples::kNone) return;
          Lane& lane = lanes[arrived[at]];
          *lane.answer = progress.met(index, lane.steps);
          lane = lanes[--active];
        });
    if (next == rows.size() && active <= kFewLanes) break;
    if (idle > kMostAdvances) fail_damaged();

    in_turn(active, Bwt::kPace, fetch, [&](size_t at) {
      arrived[listed] = static_cast<uint32_t>(at);
      listed += bwt.advance(lanes[at].walk) ? 1 : 0;
    });
    for (size_t at = 0; at < listed; ++at) {
      Lane& lane = lanes[arrived[at]];
      arrived_rows[at] = bwt.row_of(lane.walk);
      if (++lane.steps > most_steps) fail_damaged();
    }
    if (listed > 0) idle = 0;
  }

  for (size_t at = 0; at < active; ++at) fetch(at);
  for (uint64_t idle = 0; active > 0; ++idle) {
    if (idle > kMostAdvances) fail_damaged();
    for (size_t at = active; at-- > 0;) {
      Lane& lane = lanes[at];
      const bool complete = bwt.advance(lane.walk);
      bwt.prefetch(lane.walk);
      if (!complete) continue;
      if (++lane.steps > most_steps) fail_damaged();
      idle = 0;
      const uint64_t index = samples.index_at(bwt.row_of(lane.walk));
      if (index == Samples::kNone) continue;
      samples.prefetch_number(index);
      *lane.answer = progress.met(index, lane.steps);
      lane = lanes[--active];
    }
  }
  for (uint64_t& answer : rows) answer = progress.position(answer, samples, Forward<Bwt>);
}

// The samples that a search passes once it is down to a few rows. While their number stays the
// same, each row leads to the row of the same rank in the end, so a sample on the way gives that
// occurrence's position with no walk.
class Trail {
 public:
  static constexpr size_t kMostRows = 4;

  Trail(const Samples& samples, uint64_t rate) : samples_(samples), rate_(rate) {}

  [[gnu::always_inline]] void pass(Rows rows, size_t bytes_left) {
    if (rows.size() > kMostRows || bytes_left >= rate_) return;
    if (rows.size() != size_) {
      size_ = rows.size();
      known_ = 0;
    }
    for (size_t rank = 0; rank < size_; ++rank) {
      const uint64_t index = samples_.index_at(rows.begin + rank);
      if (index == Samples::kNone) continue;
      samples_.prefetch_number(index);
      seen_[rank] = {index, bytes_left};
      known_ |= 1U << rank;
    }
  }

  bool knows(uint64_t rank) const { return rank < size_ && (known_ >> rank & 1) != 0; }

  uint64_t position(uint64_t rank) const {
    return samples_.number(seen_[rank].index) * rate_ - seen_[rank].bytes_left;
  }

 private:
  struct Seen {
    uint64_t index;
    uint64_t bytes_left;
  };

  const Samples& samples_;
  uint64_t rate_;
  size_t size_ = 0;
  unsigned known_ = 0;
  std::array<Seen, kMostRows> seen_{};
};

}  // namespace calzone
