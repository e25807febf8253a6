// Finds stretches: the maximal substrings of queries that occur in one corpus and have at least a
// minimum length L.
//
// A stretch that starts at e - L or earlier and ends at e or later contains the L bytes before e.
// So if a backward search from e fails early, most of the next L end positions can be skipped. If
// the search matches L bytes, it goes on to find where the stretch starts, and the stretch is then
// extended to the right.
//
// In a run, or any periodic part of a query, long stretches or near misses overlap each other. The
// search then returns to a state that it has been in, and copies the stretches of that cycle.
#pragma once

#include "src/collection/corpus.hpp"

namespace calzone {

struct StretchQuery {
  Bytes bytes;
  uint64_t least;  // at least 1
};

struct Stretch {
  size_t query;
  Range offsets;
  // Unless it is 0, the same bytes are at offsets.begin - shift, modulo 2^64.
  uint64_t shift = 0;
};

// Returns the stretches in any order. A stretch may span documents.
std::vector<Stretch> find_stretches(const Corpus& corpus, std::span<const StretchQuery> queries,
                                    unsigned threads);

// Returns the stretches of one query in ascending order, given a test of whether a string occurs.
std::vector<Stretch> stretches_by_testing(size_t number, StretchQuery query,
                                          const std::function<bool(Bytes)>& occurs);

}  // namespace calzone
