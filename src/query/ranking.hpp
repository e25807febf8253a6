// Compares the matches of one pattern, for the options best, unique and loci, and for SAM.
#pragma once

#include "src/query/matches.hpp"

namespace calzone {

// Orders matches by distance, then by gaps, and then by position.
bool is_better(const Match& one, const Match& other);

// Whether no other place matches as well as the best. Another alignment of the same place, with a
// gap, does not count.
bool has_one_best(std::span<const Match> matches);

// Applies the rules, and sorts the matches by position.
void select_matches(std::vector<Match>& matches, const SequenceRules& rules);

}  // namespace calzone
