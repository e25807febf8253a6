// Matches with mismatches or edits on any backend. Cut into one more piece than there are errors, a
// pattern has a piece that matches exactly. The text around each occurrence of a piece is compared
// with the pattern; or all of the text, if that is cheaper.
#pragma once

#include "src/genome/bases.hpp"

namespace calzone {

// Positions at which the core of a pattern may start.
struct BaseWindow {
  uint32_t pattern;
  Range starts;
};

// For each start, appends the match of least distance, and of those the shortest.
void compare_windows(const Corpus& corpus, std::span<const BasePattern> patterns, BaseRules rules,
                     std::span<const BaseWindow> windows, std::vector<BaseHit>& hits);

// Appends the matches of pattern `which` by ascending position, until it has appended `most`.
void search_by_seeds(const Corpus& corpus, std::span<const BasePattern> patterns, uint32_t which,
                     BaseRules rules, uint64_t most, std::vector<BaseHit>& hits);

}  // namespace calzone
