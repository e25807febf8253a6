// Finds the approximate matches of a pattern of bytes in all shards, on one strand or both.
#pragma once

#include "src/query/query.hpp"

namespace calzone {

// Fails for a pattern that would match everywhere.
void check_approximate(Bytes pattern, const Query& query);

// Visits matches by ascending position. `most` is the most that the caller will take.
bool find_approximate(const Index& index, Bytes pattern, const Query& query, uint64_t most,
                      const VisitMatch& visit);

}  // namespace calzone
