// Matches with mismatches, by a search scheme on a BWT. The branches of all the patterns take their
// steps together, so that their cache misses overlap. A branch with few rows and far to go leaves
// the index, and is compared with the text.
#pragma once

#include "src/genome/bases.hpp"
#include "src/genome/schemes.hpp"

namespace calzone {

// Rows at which a pattern may lie.
struct BaseRows {
  Range rows;
  uint32_t pattern;
  uint32_t offset;  // of the rows' strings in the pattern
  uint16_t distance;
  bool is_whole;  // otherwise the text decides
};

// Whether the corpus has a BWT that turns rows into positions.
bool can_follow_schemes(const Corpus& corpus);

// Every match is among the rows at least once. They come in the order of the patterns, and in an
// order that does not depend on the other patterns.
std::vector<BaseRows> follow_schemes(const Corpus& corpus, std::span<const BasePattern> patterns,
                                     BaseRules rules);

// Appends the matches among some rows.
void locate_base_rows(const Corpus& corpus, std::span<const BasePattern> patterns, BaseRules rules,
                      std::span<const BaseRows> rows, std::vector<BaseHit>& hits);

}  // namespace calzone
