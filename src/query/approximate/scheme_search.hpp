// Finds matches with mismatches by running a search scheme on a BWT. The branches of all patterns
// are stepped together, so that their cache misses overlap. A branch that has few rows and much of
// its pattern left is finished by comparing with the text instead.
#pragma once

#include "src/query/approximate/bases.hpp"
#include "src/query/approximate/schemes.hpp"

namespace calzone {

// BWT rows that are candidates for a pattern's matches.
struct BaseRows {
  Range rows;
  uint32_t pattern;
  uint32_t offset;  // where the matched part starts in the pattern
  uint8_t distance;
  bool is_whole;  // otherwise the candidates must be compared with the text
};

// Whether the corpus has a BWT that turns rows into positions.
bool can_follow_schemes(const Corpus& corpus);

// Returns rows that include every match at least once. They are sorted by pattern, and the order of
// one pattern's rows does not depend on the other patterns.
std::vector<BaseRows> follow_schemes(const Corpus& corpus, std::span<const BasePattern> patterns,
                                     BaseRules rules);

// Appends the matches among some rows.
void locate_base_rows(const Corpus& corpus, std::span<const BasePattern> patterns, BaseRules rules,
                      std::span<const BaseRows> rows, std::vector<BaseHit>& hits);

}  // namespace calzone
