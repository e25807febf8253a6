// Finds the matches of an expression, or its matching lines, in all shards.
#pragma once

#include "src/query/query.hpp"
#include "src/query/regex/grep.hpp"

namespace calzone {

// Visits the leftmost-longest matches in order, or every pair in any order. `most` is the most that
// the caller will take.
bool find_regex(const Index& index, Bytes expression, const Query& query, uint64_t most,
                const VisitMatch& visit);

// `is_chosen` has a flag for each document, or is empty for all.
void find_lines(const Index& index, Bytes expression, const Query& query,
                const GrepSettings& settings, const std::vector<bool>& is_chosen,
                const ReceiveLine& receive);

}  // namespace calzone
