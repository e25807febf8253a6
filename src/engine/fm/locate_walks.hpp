// Converts rows to positions. Each row walks through the text until it reaches a suffix array
// sample, which takes half the sample rate on average. Many walks are interleaved.
#pragma once

#include <array>

#include "src/base/error.hpp"
#include "src/engine/backend.hpp"
#include "src/engine/fm/representation.hpp"
#include "src/engine/fm/samples.hpp"

namespace calzone {

// Packs the state of one walk into the word that will receive its position. The word contains the
// number of steps taken, and either the current row or the sample that the walk has reached.
class WalkState {
 public:
  // A paused walk can record at most this many steps.
  static constexpr uint64_t kMostPausedSteps = (uint64_t{1} << 21) - 1;

  explicit WalkState(Basics basics)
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

// Replaces each word of WalkState by its position.
template <Walking Bwt>
class SampleWalks {
 public:
  SampleWalks(const Bwt& bwt, const Samples& samples, Basics basics)
      : bwt_(bwt), samples_(samples), state_(basics) {}

  // The samples' numbers are looked up last, so that those misses overlap.
  [[gnu::always_inline]] void walk(std::span<uint64_t> answers) {
    for (size_t next = 0;; ++round_) {
      for (; active_ < kLanes && next < answers.size(); ++next) {
        if (WalkState::has_met(answers[next])) continue;
        places_[active_] = place_of(bwt_, WalkState::row(answers[next]));
        walkers_[active_++] = {round_ - WalkState::steps(answers[next]), &answers[next]};
      }
      look_for_samples();
      if (next == answers.size() && active_ <= kFewLanes) break;
      step_many(bwt_, std::span(places_).first(active_));
    }
    finish_few();
    for (uint64_t& answer : answers)
      answer = state_.position(answer, samples_, Bwt::kOffers.walks_forward);
  }

 private:
  static constexpr size_t kLanes = Bwt::kOffers.lanes;

  struct Walker {
    uint64_t first_round;
    uint64_t* answer;
  };

  // Calls lane_of(index) for `size` indexes. Their lanes ascend.
  template <class Lane>
  [[gnu::always_inline]] void look_in_lanes(size_t size, Lane lane_of) {
    Lanes<uint64_t, kLanes> rows;
    size_t active = active_;
    in_turn_backwards(
        size, kLinePace,
        [&](size_t at) {
          samples_.prefetch_row(rows[at] = row_at(bwt_, place_in(places_[lane_of(at)])));
        },
        [&](size_t at) {
          const uint64_t index = samples_.index_at(rows[at]);
          if (index == Samples::kNone) return;
          const size_t lane = lane_of(at);
          meet(index, round_ - walkers_[lane].first_round, walkers_[lane].answer);
          walkers_[lane] = walkers_[--active];
          places_[lane] = places_[active];
        });
    active_ = active;
  }

  [[gnu::always_inline]] void look_for_samples() {
    // The filter adds a wait for memory, which a few lanes do not repay.
    constexpr size_t kLeastFiltered = 48;
    static_assert(!Bwt::kOffers.filters_samples || !Bwt::kOffers.has_places);
    if (Bwt::kOffers.filters_samples && active_ >= kLeastFiltered && samples_.has_filter()) {
      Lanes<uint16_t, kLanes> listed;
      look_in_lanes(samples_.filter(std::span(places_).first(active_), listed.data()),
                    [&](size_t at) { return listed[at]; });
    } else {
      look_in_lanes(active_, [](size_t at) { return at; });
    }
    // Checking one lane per round is enough to stop the endless walks of a damaged index.
    if (active_ > 0 && round_ - walkers_[0].first_round > state_.most_steps()) fail_damaged();
  }

  void meet(uint64_t index, uint64_t steps, uint64_t* answer) const {
    if (steps > state_.most_steps()) fail_damaged();
    samples_.prefetch_number(index);
    *answer = state_.met(index, steps);
  }

  [[gnu::always_inline]] void finish_few() {
    struct Lane {
      typename Bwt::Walk walk;
      uint64_t steps;
      uint64_t* answer;
    };
    std::array<Lane, kFewLanes> lanes;
    size_t active = active_;
    for (size_t at = 0; at < active; ++at) {
      lanes[at] = {bwt_.begin_walk(row_at(bwt_, place_in(places_[at]))),
                   round_ - walkers_[at].first_round, walkers_[at].answer};
      bwt_.prefetch(lanes[at].walk);
    }
    for (uint64_t idle = 0; active > 0; ++idle) {
      if (idle > kMostAdvances) fail_damaged();
      for (size_t at = active; at-- > 0;) {
        Lane& lane = lanes[at];
        const bool complete = bwt_.advance(lane.walk);
        bwt_.prefetch(lane.walk);
        if (!complete) continue;
        if (++lane.steps > state_.most_steps()) fail_damaged();
        idle = 0;
        const uint64_t index = samples_.index_at(bwt_.row_of(lane.walk));
        if (index == Samples::kNone) continue;
        meet(index, lane.steps, lane.answer);
        lane = lanes[--active];
      }
    }
  }

  const Bwt& bwt_;
  const Samples& samples_;
  WalkState state_;
  uint64_t round_ = 0;
  size_t active_ = 0;
  Lanes<uint64_t, kLanes> places_;
  Lanes<Walker, kLanes> walkers_;
};

// Records the samples that a backward search passes once its range has only a few rows. While the
// size of the range stays the same, the i-th row of one step maps to the i-th row of the next. A
// sample that is passed therefore determines the position of that occurrence without a walk.
class PassedSamples {
 public:
  static constexpr size_t kMostRows = FoundRows().known.size();

  PassedSamples(const Samples& samples, uint64_t rate) : samples_(samples), rate_(rate) {}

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
