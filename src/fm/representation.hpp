// What the FM code needs from a way of holding the BWT.
//
// Queries wait on memory, so a step is cut at its cache misses. `prefetch` asks for what the
// next `advance` will read, and `advance` says whether the step is then complete. The FM code takes
// many steps in turn.
#pragma once

#include <concepts>
#include <cstdint>

#include "src/backend/stepper.hpp"
#include "src/base/job.hpp"
#include "src/base/lanes.hpp"
#include "src/store/fields.hpp"
#include "src/succinct/symbols.hpp"
#include "util/range.hpp"

namespace calzone {

// Rows of the suffix array, as opposed to positions in the text.
using Rows = Range;

// No step of a sound index takes more advances. It bounds walks in a damaged one.
constexpr uint64_t kMostAdvances = 64;

// This many steps fit in the window with their work, so each does better to prefetch as soon as it
// has advanced.
constexpr size_t kFewLanes = 12;

template <class Bwt>
concept Representation = requires(const Bwt& bwt, typename Bwt::Walk walk,
                                  typename Bwt::Search search, Rows rows, uint8_t byte,
                                  Extensions& extensions) {
  { Bwt::kPace } -> std::convertible_to<Pace>;

  // The rows of the suffixes that are `byte` followed by one of `rows`.
  { bwt.extend(rows, byte) } -> std::same_as<Rows>;

  // The same for every byte, for rows that are not empty.
  bwt.extend_all(rows, extensions);

  // `extend` in steps.
  { bwt.begin_search(rows, byte) } -> std::same_as<typename Bwt::Search>;
  bwt.prefetch(search);
  { bwt.advance(search) } -> std::same_as<bool>;
  { bwt.rows_of(search) } -> std::same_as<Rows>;

  // The LF mapping in steps: from a row to that of the suffix one byte longer, and its symbol.
  // A complete walk that is advanced goes on from its row. Before then its symbol is any value.
  { bwt.begin_walk(rows.begin) } -> std::same_as<typename Bwt::Walk>;
  bwt.prefetch(walk);
  { bwt.advance(walk) } -> std::same_as<bool>;
  { bwt.row_of(walk) } -> std::same_as<uint64_t>;
  { bwt.symbol_read(walk) } -> std::same_as<uint64_t>;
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

// `extend` for a representation that has no quicker way than its steps.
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
