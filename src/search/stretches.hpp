// Finds stretches: the maximal substrings of queries that occur in one corpus and have at least a
// minimum length L.
//
// A stretch that starts at e - L or earlier and ends at e or later contains the L bytes before e.
// So if a backward search from e fails early, most of the next L end positions can be skipped. If
// the search matches L bytes, it goes on to find where the stretch starts, and the stretch is then
// extended to the right.
#pragma once

#include "src/search/corpus.hpp"

namespace calzone {

struct StretchQuery {
  Bytes bytes;
  uint64_t least;  // at least 1
};

struct Stretch {
  size_t query;
  Range offsets;
};

// Returns the stretches in any order. A stretch may span documents.
std::vector<Stretch> find_stretches(const Corpus& corpus, std::span<const StretchQuery> queries,
                                    unsigned threads);

// Returns the stretches of one query in ascending order, given a test of whether a string occurs.
std::vector<Range> stretches_by_testing(StretchQuery query,
                                        const std::function<bool(Bytes)>& occurs);

}  // namespace calzone
