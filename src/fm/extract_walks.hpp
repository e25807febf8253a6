// From positions to bytes: the text is cut at the samples, and each stretch is read backwards from
// the sample at its end, or forwards from the one at its start. Many stretches are under way at
// once.
#pragma once

#include <array>

#include "src/backend/backend.hpp"
#include "src/fm/representation.hpp"
#include "src/fm/samples.hpp"
#include "util/error.hpp"

namespace calzone {

// `Starts` has to_rows(numbers), which gives the rows of the positions number * sample_rate.
template <Representation Bwt, class Starts>
class ExtractWalks {
 public:
  ExtractWalks(const Bwt& bwt, const Starts& starts, Basics basics)
      : bwt_(bwt), starts_(starts), basics_(basics) {}

  [[gnu::always_inline]] void extract(std::span<const Piece> pieces) {
    const uint64_t rate = basics_.sample_rate;
    size_t next = 0;
    Piece rest{};
    while (true) {
      while (rest.positions.empty() && next < pieces.size()) rest = pieces[next++];
      if (rest.positions.empty() || active_ == kLanes) run();
      if (rest.positions.empty()) return;
      const uint64_t from = rest.positions.begin;
      const uint64_t number = from / rate + 1;
      const uint64_t start = number <= basics_.length / rate ? number * rate : basics_.length;
      const uint64_t wanted = std::min(start, rest.positions.end) - from;
      if constexpr (Forward<Bwt>) {
        numbers_[active_] = number - 1;
        lanes_[active_++] = {{}, from % rate + wanted, wanted, rest.out};
      } else {
        numbers_[active_] = start == basics_.length ? kTextEnd : number;
        lanes_[active_++] = {{}, start - from, wanted, rest.out};
      }
      rest = {{from + wanted, rest.positions.end}, rest.out + wanted};
    }
  }

 private:
  static constexpr size_t kLanes = Samples::kMostAtOnce;

  static constexpr uint64_t kTextEnd = 0;  // no backward walk starts from sample 0

  struct Lane {
    typename Bwt::Walk walk;
    uint64_t steps;   // still to take
    uint64_t wanted;  // the last steps, whose bytes go to `out`
    uint8_t* out;
  };

  [[gnu::always_inline]] void run() {
    auto rows = numbers_;
    starts_.to_rows(std::span(rows).first(active_));
    size_t active = std::exchange(active_, 0);
    for (size_t at = 0; at < active; ++at) {
      lanes_[at].walk = bwt_.begin_walk(!Forward<Bwt> && numbers_[at] == kTextEnd ? 0 : rows[at]);
    }
    const auto fetch = [&](size_t at) { bwt_.prefetch(lanes_[at].walk); };
    const auto advance = [&](size_t at, bool then_fetch) {
      Lane& lane = lanes_[at];
      auto walk = lane.walk;
      const bool complete = bwt_.advance(walk);
      if (then_fetch) bwt_.prefetch(walk);
      lane.walk = walk;
      const uint64_t steps = lane.steps;
      lane.steps = steps - (complete ? 1 : 0);
      // Writing whether or not the byte is wanted saves a branch: the right one comes last.
      const uint64_t left = std::min(steps, lane.wanted);
      lane.out[Forward<Bwt> ? lane.wanted - left : left - 1] = byte_of(bwt_.symbol_read(walk));
      if (steps == (complete ? 1 : 0)) [[unlikely]] {
        lane = lanes_[--active];
      }
    };
    uint64_t rounds = 0;
    for (; active > kFewLanes; ++rounds) {
      if (rounds / kMostAdvances > longest_) fail_damaged();
      in_turn_backwards(active, Bwt::kPace, fetch, [&](size_t at) { advance(at, false); });
    }
    for (size_t at = 0; at < active; ++at) fetch(at);
    // Where a step is a short advance and a long one, lanes that are out of step wait less.
    size_t stride = 2;
    while (active > 0) {
      if (rounds++ / kMostAdvances > longest_) fail_damaged();
      for (size_t at = 0; at < active; at += stride) advance(at, true);
      stride = 1;
    }
  }

  const Bwt& bwt_;
  const Starts& starts_;
  Basics basics_;
  uint64_t longest_ = std::min(basics_.sample_rate, basics_.length);
  std::array<Lane, kLanes> lanes_;
  std::array<uint64_t, kLanes> numbers_{};
  size_t active_ = 0;
};

}  // namespace calzone
