// A uniform sample of a pattern's matches.
#pragma once

#include "src/query/matches.hpp"

namespace calzone {

// Returns Query::sample_size matches, or all if there are fewer, by ascending position.
std::vector<Match> sample_matches(const Index& index, Bytes pattern, const Query& query);

}  // namespace calzone
