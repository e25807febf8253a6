// The interface that the FM-index code requires of a BWT representation.
//
// Queries are limited by memory latency, so they interleave many steps. With many lanes, the
// representation advances all lanes by one step, in stages that it chooses. With few lanes, a step
// is split at its cache misses. `prefetch` requests the memory that the next `advance` will read,
// and `advance` returns whether the step is complete.
#pragma once

#include <concepts>
#include <cstdint>

#include "src/base/error.hpp"
#include "src/base/job.hpp"
#include "src/base/lanes.hpp"
#include "src/base/range.hpp"
#include "src/engine/stepper.hpp"
#include "src/file/fields.hpp"
#include "src/succinct/symbols.hpp"

namespace calzone {

struct Build;

// Rows of the suffix array, as opposed to positions in the text.
using Rows = Range;

// No step in a valid index needs more advances than this. It bounds the walks in a damaged index.
constexpr uint64_t kMostAdvances = 64;

// Up to this many lanes fit in the processor's instruction window. Each is then faster if it
// prefetches as soon as it has advanced.
constexpr size_t kFewLanes = 12;

// What a representation offers beyond the required members. It declares them in `kOffers`. The
// concepts below demand that each ability is declared exactly if its members exist.
struct Offers {
  // The number of lanes that step_many and extend_many take at once.
  size_t lanes = kMostLanes;
  // The table of short strings uses at most this share of the size of the BWT and the samples.
  uint64_t table_share = 25;
  // Walks follow Psi, the inverse of LF. A step moves to the suffix that is one byte shorter, and
  // reads the symbol that it drops. Row 0 moves to the whole text.
  bool walks_forward = false;
  // Adjacent rows can move in one step. `advance_group` returns 0 until the step is complete. It
  // then returns how many of the `rows` rows, starting at the walk's row, have moved together.
  bool walks_in_groups = false;
  // It has its own step_many and extend_many. Otherwise it needs kPace and a type Search, with
  // begin_search(rows, byte), prefetch, advance and rows_of.
  bool steps_many = false;
  // In place of `advance`, a step can be taken in three stages. `prepare` takes one of the first
  // two, if one is next, and `complete` takes all that is left. Both prefetch what follows.
  bool prepares_steps = false;
  // It has its own Stepper::extend_four.
  bool extends_four = false;
  // It steps faster with its own identifiers for rows, called places. Places are in the same order
  // as their rows. A range of places is empty, or has size 1, exactly when its range of rows does.
  // extend_places is also offered in two stages, `jump` and `settle`, with a prefetch between them.
  // waits_for_memory says whether that pays, and to_places starts several searches at once.
  bool has_places = false;
  // prefetch_ahead(rows, rest) prefetches for the next bytes of a search. The last byte of `rest`
  // is searched next. It returns how many bytes to search before it is called again, at least one.
  bool prefetches_ahead = false;
  // release_pages_periodically keeps a build within its budget while the build queries the BWT.
  bool releases_pages = false;
  // sample_stride(build) returns the stride of the samples' inverse permutation.
  bool sets_sample_stride = false;
  // Its steps are so quick that the test for a sample needs a filter.
  bool filters_samples = false;
};

// What locating and extracting need.
template <class Bwt>
concept Walking = requires(const Bwt& bwt, typename Bwt::Walk walk, uint64_t row,
                           std::span<uint64_t> words, const Build& build) {
  // An LF step moves from a row to the row of the suffix that is one byte longer, and reads that
  // byte's symbol. Advancing a complete walk starts the next step. Until a step is complete, its
  // symbol is unspecified.
  { bwt.begin_walk(row) } -> std::same_as<typename Bwt::Walk>;
  bwt.prefetch(walk);
  { bwt.is_guarded() } -> std::same_as<bool>;
  { bwt.advance(walk) } -> std::same_as<bool>;
  { bwt.row_of(walk) } -> std::same_as<uint64_t>;
  { bwt.symbol_read(walk) } -> std::same_as<uint64_t>;

  requires Bwt::kOffers.walks_in_groups == requires { bwt.advance_group(walk, row); };
  requires Bwt::kOffers.steps_many == requires { bwt.step_many(words); };
  requires Bwt::kOffers.prepares_steps == requires { bwt.prepare(walk), bwt.complete(walk); };
  requires Bwt::kOffers.has_places == requires { bwt.row_at(bwt.place_of(row)); };
  requires Bwt::kOffers.sets_sample_stride == requires { Bwt::sample_stride(build); };
};

template <class Bwt>
concept Representation = Walking<Bwt> &&
    requires(const Bwt& bwt, Rows rows, uint8_t byte, Extensions& extensions, std::span<Rows> many,
             std::array<uint8_t, 4> four, std::array<Rows, 4> out) {
  // The rows of the suffixes that are `byte` followed by one of `rows`.
  { bwt.extend(rows, byte) } -> std::same_as<Rows>;
  // The same for every byte, for rows that are not empty.
  bwt.extend_all(rows, extensions);

  requires Bwt::kOffers.steps_many == requires { bwt.extend_many(many, &byte); };
  requires Bwt::kOffers.extends_four == requires { bwt.extend_four(many, four, &out); };
  requires Bwt::kOffers.has_places == requires {
    bwt.extend_places(bwt.settle(bwt.jump(rows, byte)), byte);
  };
  requires Bwt::kOffers.prefetches_ahead == requires { bwt.prefetch_ahead(rows, Bytes()); };
  requires Bwt::kOffers.releases_pages == requires { bwt.release_pages_periodically(); };
};

template <class Bwt>
uint64_t place_of(const Bwt& bwt, uint64_t row) {
  if constexpr (Bwt::kOffers.has_places) return bwt.place_of(row);
  return row;
}

template <class Bwt>
uint64_t row_at(const Bwt& bwt, uint64_t place) {
  if constexpr (Bwt::kOffers.has_places) return bwt.row_at(place);
  return place;
}

template <class Bwt>
Range places_of(const Bwt& bwt, Rows rows) {
  if (!Bwt::kOffers.has_places) return rows;
  return rows.empty() ? Range{} : Range{place_of(bwt, rows.begin), place_of(bwt, rows.end - 1) + 1};
}

template <class Bwt>
Rows rows_at(const Bwt& bwt, Range places) {
  if (!Bwt::kOffers.has_places) return places;
  return places.empty() ? Rows{} : Rows{row_at(bwt, places.begin), row_at(bwt, places.end - 1) + 1};
}

template <class Bwt>
Range extend_places(const Bwt& bwt, Range places, uint8_t byte) {
  if constexpr (Bwt::kOffers.has_places) return bwt.extend_places(places, byte);
  return bwt.extend(places, byte);
}

// Advances walks or searches in turn, at the representation's kPace, until each has completed one
// step.
template <class Bwt, class Step>
void complete_steps(const Bwt& bwt, std::span<Step> steps) {
  LaneList going;
  for (size_t lane = 0; lane < steps.size(); ++lane) going.add(lane);
  for (uint64_t round = 0; !going.empty(); ++round) {
    if (round > kMostAdvances) fail_damaged();
    LaneList next;
    const uint16_t* const lanes = going.begin();
    in_turn(
        going.end() - lanes, Bwt::kPace.for_disk(bwt.is_guarded()),
        [&](size_t at) { bwt.prefetch(steps[lanes[at]]); },
        [&](size_t at) { next.add(lanes[at], !bwt.advance(steps[lanes[at]])); });
    going = next;
  }
}

// Takes one step in each of up to Offers::lanes walks. Each word contains a place, and is replaced
// by a step_result.
template <Walking Bwt>
void step_many(const Bwt& bwt, std::span<uint64_t> words) {
  if constexpr (Bwt::kOffers.steps_many) {
    bwt.step_many(words);
  } else {
    Lanes<typename Bwt::Walk> walks;
    for (size_t at = 0; at < words.size(); ++at) walks[at] = bwt.begin_walk(place_in(words[at]));
    complete_steps(bwt, std::span(walks).first(words.size()));
    for (size_t at = 0; at < words.size(); ++at)
      words[at] = step_result(bwt.row_of(walks[at]), bwt.symbol_read(walks[at]));
  }
}

// Extends up to Offers::lanes nonempty ranges of places, each by its own byte.
template <Representation Bwt>
void extend_many(const Bwt& bwt, std::span<Range> places, const uint8_t* bytes) {
  if constexpr (Bwt::kOffers.steps_many) {
    bwt.extend_many(places, bytes);
  } else {
    Lanes<typename Bwt::Search> searches;
    for (size_t at = 0; at < places.size(); ++at)
      searches[at] = bwt.begin_search(places[at], bytes[at]);
    complete_steps(bwt, std::span(searches).first(places.size()));
    for (size_t at = 0; at < places.size(); ++at) places[at] = bwt.rows_of(searches[at]);
  }
}

// `extend` for a representation that has no quicker way than its Search.
template <class Bwt>
Rows search_in_steps(const Bwt& bwt, Rows rows, uint8_t byte) {
  auto search = bwt.begin_search(rows, byte);
  do {
    bwt.prefetch(search);
  } while (!bwt.advance(search));
  return bwt.rows_of(search);
}

}  // namespace calzone
