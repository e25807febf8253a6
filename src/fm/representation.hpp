// What the FM code needs from a way of holding the BWT.
//
// Queries wait on memory, so they take many steps at once. With many lanes, the representation
// takes one step of all of them, in stages of its own. With few, a step is cut at its cache misses:
// `prefetch` asks for what the next `advance` will read, and `advance` says whether the step is
// then complete.
#pragma once

#include <concepts>
#include <cstdint>

#include "src/backend/stepper.hpp"
#include "src/base/job.hpp"
#include "src/base/lanes.hpp"
#include "src/store/fields.hpp"
#include "src/succinct/symbols.hpp"
#include "util/error.hpp"
#include "util/range.hpp"

namespace calzone {

// Rows of the suffix array, as opposed to positions in the text.
using Rows = Range;

// No step of a sound index takes more advances. It bounds walks in a damaged one.
constexpr uint64_t kMostAdvances = 64;

// This many steps fit in the window with their work, so each does better to prefetch as soon as it
// has advanced.
constexpr size_t kFewLanes = 12;

// What locating and extracting need.
template <class Bwt>
concept Walking = requires(const Bwt& bwt, typename Bwt::Walk walk, Rows rows) {
  // The LF mapping in steps: from a row to that of the suffix one byte longer, and its symbol.
  // A complete walk that is advanced goes on from its row. Before then its symbol is any value.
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

// One that can take neighbouring rows in one step. `advance_group` gives 0 until the step is
// complete, and then how many of the `rows` rows from the walk's own have moved with it.
template <class Bwt>
concept Grouping = requires(const Bwt& bwt, typename Bwt::Walk walk, uint64_t rows) {
  { bwt.advance_group(walk, rows) } -> std::same_as<uint64_t>;
};

// One whose walks follow Psi, the inverse of LF: to the suffix one byte shorter, and from row 0
// round to the whole text. The symbol read is the one that they drop.
template <class Bwt>
concept Forward = Bwt::kWalksForward;

// One that has names of its own for rows, with which it steps faster. These places are in the order
// of their rows, and a range of them is empty or has size 1 exactly if its rows are or have.
template <class Bwt>
concept Placing = requires(const Bwt& bwt, Rows rows) {
  { bwt.place_of(rows.begin) } -> std::same_as<uint64_t>;
  { bwt.row_at(rows.begin) } -> std::same_as<uint64_t>;
  { bwt.extend_places(rows, uint8_t{}) } -> std::same_as<Range>;
};

template <class Bwt>
uint64_t place_of(const Bwt& bwt, uint64_t row) {
  if constexpr (Placing<Bwt>) return bwt.place_of(row);
  return row;
}

template <class Bwt>
uint64_t row_at(const Bwt& bwt, uint64_t place) {
  if constexpr (Placing<Bwt>) return bwt.row_at(place);
  return place;
}

template <class Bwt>
Range places_of(const Bwt& bwt, Rows rows) {
  if (!Placing<Bwt>) return rows;
  return rows.empty() ? Range{} : Range{place_of(bwt, rows.begin), place_of(bwt, rows.end - 1) + 1};
}

template <class Bwt>
Rows rows_at(const Bwt& bwt, Range places) {
  if (!Placing<Bwt>) return places;
  return places.empty() ? Rows{} : Rows{row_at(bwt, places.begin), row_at(bwt, places.end - 1) + 1};
}

template <class Bwt>
Range extend_places(const Bwt& bwt, Range places, uint8_t byte) {
  if constexpr (Placing<Bwt>) return bwt.extend_places(places, byte);
  return bwt.extend(places, byte);
}

// Takes walks or searches in turn, at the representation's kPace, until each has made one step.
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

// A step of up to kMostLanes walks. Each word holds a place, and becomes what `stepped` gives.
template <Walking Bwt>
void step_many(const Bwt& bwt, std::span<uint64_t> words) {
  if constexpr (requires { bwt.step_many(words); }) {
    bwt.step_many(words);
  } else {
    Lanes<typename Bwt::Walk> walks;
    for (size_t at = 0; at < words.size(); ++at) walks[at] = bwt.begin_walk(place_in(words[at]));
    complete_steps(bwt, std::span(walks).first(words.size()));
    for (size_t at = 0; at < words.size(); ++at)
      words[at] = stepped(bwt.row_of(walks[at]), bwt.symbol_read(walks[at]));
  }
}

// Extends up to kMostLanes ranges of places that are not empty, each by its byte. A representation
// that has no such call has a Search, with begin_search(rows, byte), prefetch, advance and rows_of.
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

// A representation that can prefetch for the coming bytes of a search: the last of `rest` is next.
// It gives the number of them, at least one, to take before it is asked again.
template <class Bwt>
concept Scouting = requires(const Bwt& bwt, Rows rows, Bytes rest) {
  { bwt.scout(rows, rest) } -> std::same_as<size_t>;
};

}  // namespace calzone
