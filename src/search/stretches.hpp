// The maximal stretches of queries that occur in one corpus, if they are long enough.
//
// A stretch of at least L bytes that ends at e or later holds the L bytes before e. So a backward
// search from e that fails early rules out most of the next L ends. One that does not fail finds
// where a stretch starts, and the stretch is then followed to the right.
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

// In any order. It knows nothing of documents.
std::vector<Stretch> find_stretches(const Corpus& corpus, std::span<const StretchQuery> queries,
                                    unsigned threads);

// The same for one query and any test of whether a string occurs. They ascend.
std::vector<Range> stretches_by_testing(StretchQuery query,
                                        const std::function<bool(Bytes)>& occurs);

}  // namespace calzone
