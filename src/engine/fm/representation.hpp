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

// Rows of the suffix array, as opposed to positions in the text.
using Rows = Range;

// No step in a valid index needs more advances than this. It bounds the walks in a damaged index.
constexpr uint64_t kMostAdvances = 64;

// Up to this many lanes fit in the processor's instruction window. Each is then faster if it
// prefetches as soon as it has advanced.
constexpr size_t kFewLanes = 12;

// What locating and extracting need.
template <class Bwt>
concept Walking = requires(const Bwt& bwt, typename Bwt::Walk walk, Rows rows) {
  // An LF step moves from a row to the row of the suffix that is one byte longer, and reads that
  // byte's symbol. Advancing a complete walk starts the next step. Until a step is complete, its
  // symbol is unspecified.
  { bwt.begin_walk(rows.begin) } -> std::same_as<typename Bwt::Walk>;
  bwt.prefetch(walk);
  { bwt.advance(walk) } -> std::same_as<bool>;
  { bwt.row_of(walk) } -> std::same_as<uint64_t>;
  { bwt.symbol_read(walk) } -> std::same_as<uint64_t>;
};

template <class Bwt>
concept Representation = Walking<Bwt> &&
    requires(const Bwt& bwt, Rows rows, uint8_t byte, Extensions& extensions) {
  // The rows of the suffixes that are `byte` followed by one of `rows`.
  { bwt.extend(rows, byte) } -> std::same_as<Rows>;

  // The same for every byte, for rows that are not empty.
  bwt.extend_all(rows, extensions);
};

// The number of lanes that the representation's step_many and extend_many take at once.
template <class Bwt>
constexpr size_t kLanesOf = [] {
  if constexpr (requires { Bwt::kLanes; }) return Bwt::kLanes;
  return kMostLanes;
}();

// A representation that can move adjacent rows in one step. `advance_group` returns 0 until the
// step is complete. It then returns how many of the `rows` rows, starting at the walk's row, have
// moved together.
template <class Bwt>
concept WalksInGroups = requires(const Bwt& bwt, typename Bwt::Walk walk, uint64_t rows) {
  { bwt.advance_group(walk, rows) } -> std::same_as<uint64_t>;
};

// A representation whose walks follow Psi, the inverse of LF. A step moves to the suffix that is
// one byte shorter, and reads the symbol that it drops. Row 0 moves to the whole text.
template <class Bwt>
concept WalksForward = Bwt::kWalksForward;

// A representation that steps faster with its own identifiers for rows, called places. Places are
// in the same order as their rows. A range of places is empty, or has size 1, exactly when its
// range of rows does.
template <class Bwt>
concept HasPlaces = requires(const Bwt& bwt, Rows rows) {
  { bwt.place_of(rows.begin) } -> std::same_as<uint64_t>;
  { bwt.row_at(rows.begin) } -> std::same_as<uint64_t>;
  { bwt.extend_places(rows, uint8_t{}) } -> std::same_as<Range>;
};

template <class Bwt>
uint64_t place_of(const Bwt& bwt, uint64_t row) {
  if constexpr (HasPlaces<Bwt>) return bwt.place_of(row);
  return row;
}

template <class Bwt>
uint64_t row_at(const Bwt& bwt, uint64_t place) {
  if constexpr (HasPlaces<Bwt>) return bwt.row_at(place);
  return place;
}

template <class Bwt>
Range places_of(const Bwt& bwt, Rows rows) {
  if (!HasPlaces<Bwt>) return rows;
  return rows.empty() ? Range{} : Range{place_of(bwt, rows.begin), place_of(bwt, rows.end - 1) + 1};
}

template <class Bwt>
Rows rows_at(const Bwt& bwt, Range places) {
  if (!HasPlaces<Bwt>) return places;
  return places.empty() ? Rows{} : Rows{row_at(bwt, places.begin), row_at(bwt, places.end - 1) + 1};
}

template <class Bwt>
Range extend_places(const Bwt& bwt, Range places, uint8_t byte) {
  if constexpr (HasPlaces<Bwt>) return bwt.extend_places(places, byte);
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
        going.end() - lanes, Bwt::kPace, [&](size_t at) { bwt.prefetch(steps[lanes[at]]); },
        [&](size_t at) { next.add(lanes[at], !bwt.advance(steps[lanes[at]])); });
    going = next;
  }
}

// Takes one step in each of up to kLanesOf<Bwt> walks. Each word contains a place, and is replaced
// by a step_result.
template <Walking Bwt>
void step_many(const Bwt& bwt, std::span<uint64_t> words) {
  if constexpr (requires { bwt.step_many(words); }) {
    bwt.step_many(words);
  } else {
    Lanes<typename Bwt::Walk> walks;
    for (size_t at = 0; at < words.size(); ++at) walks[at] = bwt.begin_walk(place_in(words[at]));
    complete_steps(bwt, std::span(walks).first(words.size()));
    for (size_t at = 0; at < words.size(); ++at)
      words[at] = step_result(bwt.row_of(walks[at]), bwt.symbol_read(walks[at]));
  }
}

// Extends up to kLanesOf<Bwt> nonempty ranges of places, each by its own byte. A representation
// without its own extend_many must have a type Search, with begin_search(rows, byte), prefetch,
// advance and rows_of.
template <Representation Bwt>
void extend_many(const Bwt& bwt, std::span<Range> places, const uint8_t* bytes) {
  if constexpr (requires { bwt.extend_many(places, bytes); }) {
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

// A representation that can prefetch for the next bytes of a search. The last byte of `rest` is
// searched next. The call returns how many bytes to search before it is called again, which is at
// least one.
template <class Bwt>
concept PrefetchesAhead = requires(const Bwt& bwt, Rows rows, Bytes rest) {
  { bwt.prefetch_ahead(rows, rest) } -> std::same_as<size_t>;
};

}  // namespace calzone
