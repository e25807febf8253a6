// A uniform sample of a pattern's matches.
#pragma once

#include "src/index/matches.hpp"

namespace calzone {

// By ascending position. The query has a sample size.
std::vector<Match> sample_matches(const Index& index, Bytes pattern, const Query& query);

}  // namespace calzone
