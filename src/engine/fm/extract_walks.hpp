// Extracts text by walking from samples. The requested text is cut at the samples. Each stretch is
// read backwards from the sample at its end, or forwards from the sample at its start. Many
// stretches are interleaved.
#pragma once

#include <array>

#include "src/base/error.hpp"
#include "src/engine/backend.hpp"
#include "src/engine/fm/representation.hpp"
#include "src/engine/fm/samples.hpp"

namespace calzone {

// `Starts` has to_rows(numbers), which returns the rows of the positions number * sample_rate.
template <Walking Bwt, class Starts>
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
      if constexpr (Bwt::kOffers.walks_forward) {
        numbers_[active_] = number - 1;
        lanes_[active_++] = {from % rate + wanted, wanted, rest.out};
      } else {
        numbers_[active_] = start == basics_.length ? kTextEnd : number;
        lanes_[active_++] = {start - from, wanted, rest.out};
      }
      rest = {{from + wanted, rest.positions.end}, rest.out + wanted};
    }
  }

 private:
  static constexpr size_t kLanes = Bwt::kOffers.lanes;
  static constexpr uint64_t kTextEnd = 0;  // no backward walk starts from sample 0

  struct Lane {
    uint64_t steps;   // still to take
    uint64_t wanted;  // the last steps, whose bytes go to `out`
    uint8_t* out;
  };

  // Always writes, which saves a branch. An unwanted byte is later overwritten by the correct byte.
  static void put(const Lane& lane, uint64_t steps, uint64_t symbol) {
    const uint64_t left = std::min(steps, lane.wanted);
    lane.out[Bwt::kOffers.walks_forward ? lane.wanted - left : left - 1] = byte_of(symbol);
  }

  [[gnu::always_inline]] void run() {
    size_t active = std::exchange(active_, 0);
    Lanes<uint64_t, kLanes> places;
    std::copy_n(numbers_.begin(), active, places.begin());
    for (size_t at = 0; at < active; at += Samples::kMostAtOnce)
      starts_.to_rows(std::span(places).subspan(at, std::min(Samples::kMostAtOnce, active - at)));
    for (size_t at = 0; at < active; ++at)
      places[at] =
          place_of(bwt_, !Bwt::kOffers.walks_forward && numbers_[at] == kTextEnd ? 0 : places[at]);
    for (uint64_t round = 0; active > kFewLanes; ++round) {
      if (round > longest_) fail_damaged();
      step_many(bwt_, std::span(places).first(active));
      for (size_t at = active; at-- > 0;) {
        const uint64_t steps = lanes_[at].steps--;
        put(lanes_[at], steps, symbol_in(places[at]));
        if (steps > 1) continue;
        lanes_[at] = lanes_[--active];
        places[at] = places[active];
      }
    }
    finish_few(std::span(places).first(active));
  }

  [[gnu::always_inline]] void finish_few(std::span<const uint64_t> places) {
    Lanes<typename Bwt::Walk, kFewLanes> walks;
    size_t active = places.size();
    for (size_t at = 0; at < active; ++at)
      bwt_.prefetch(walks[at] = bwt_.begin_walk(row_at(bwt_, place_in(places[at]))));
    if constexpr (Bwt::kOffers.prepares_steps) return finish_in_pipeline(walks, active);
    // If a step consists of a short advance and a long advance, staggering the lanes reduces
    // waiting.
    for (uint64_t round = 0, stride = 2; active > 0; ++round, stride = 1) {
      if (round / kMostAdvances > longest_) fail_damaged();
      for (size_t at = 0; at < active; at += stride) {
        auto walk = walks[at];
        const uint64_t complete = bwt_.advance(walk) ? 1 : 0;
        bwt_.prefetch(walk);
        walks[at] = walk;
        const uint64_t steps = std::exchange(lanes_[at].steps, lanes_[at].steps - complete);
        put(lanes_[at], steps, bwt_.symbol_read(walk));
        if (steps == complete) [[unlikely]] {
          lanes_[at] = lanes_[--active];
          walks[at] = walks[active];
        }
      }
    }
  }

  // A lane's next step is prepared during the two steps that follow its own. Its memory then has
  // the rest of the round to arrive.
  [[gnu::always_inline]] void finish_in_pipeline(Lanes<typename Bwt::Walk, kFewLanes>& walks,
                                                 size_t active) {
    for (size_t round = 0; round < 2; ++round) {
      for (size_t at = 0; at < active; ++at) bwt_.prepare(walks[at]);
    }
    for (size_t at = 0, previous = 0, earlier = 0; active > 0;) {
      bwt_.complete(walks[at]);
      const uint64_t steps = lanes_[at].steps--;
      put(lanes_[at], steps, bwt_.symbol_read(walks[at]));
      bwt_.prepare(walks[previous]);
      bwt_.prepare(walks[earlier]);
      earlier = std::exchange(previous, at);
      if (steps == 1) [[unlikely]] {
        lanes_[at] = lanes_[--active];
        walks[at] = walks[active];
      } else {
        ++at;
      }
      at = pick<size_t>(at >= active, 0, at);
    }
  }

  const Bwt& bwt_;
  const Starts& starts_;
  Basics basics_;
  uint64_t longest_ = std::min(basics_.sample_rate, basics_.length);
  Lanes<Lane, kLanes> lanes_;
  Lanes<uint64_t, kLanes> numbers_;
  size_t active_ = 0;
};

}  // namespace calzone
