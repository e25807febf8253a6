// Finds matches with mismatches or edits on any backend. If a pattern is cut into one more piece
// than the number of errors, some piece must match exactly. The text around each occurrence of a
// piece is compared with the pattern. If that would cost more than a scan, the whole text is
// compared.
#pragma once

#include "src/query/approximate/bases.hpp"

namespace calzone {

// Positions at which the core of a pattern may start.
struct BaseWindow {
  uint32_t pattern;
  Range starts;
};

// For each start, appends the match that has the least distance, and then the fewest gaps.
void compare_windows(const Corpus& corpus, std::span<const BasePattern> patterns, BaseRules rules,
                     std::span<const BaseWindow> windows, std::vector<BaseHit>& hits);

// Appends the matches of pattern `which` by ascending position, until it has appended `most`.
void search_by_seeds(const Corpus& corpus, std::span<const BasePattern> patterns, uint32_t which,
                     BaseRules rules, uint64_t most, std::vector<BaseHit>& hits);

}  // namespace calzone
