// Finds matches with mismatches or edits by running a search scheme on a BWT. The branches of all
// patterns are stepped together, so that their cache misses overlap. A branch that has few rows and
// much of its pattern left is finished by comparing with the text instead.
#pragma once

#include "src/query/approximate/bases.hpp"
#include "src/query/approximate/schemes.hpp"

namespace calzone {

struct SchemePattern {
  Bytes symbols;  // sets of bases, or bytes; at most kLongestSchemePattern
  Range core;     // the part that is cut up, and that may have mismatches
};
constexpr uint64_t kLongestSchemePattern = uint64_t{1} << 30;

struct SchemeRules {
  Tolerance tolerance;
  // Set if the symbols are sets of bases.
  std::optional<BaseRules> bases;
  // A pattern is given up once its steps and its rows cost more than `most_cost` steps.
  uint64_t most_cost = UINT64_MAX;
  uint64_t row_cost = 0;
};

// BWT rows that are candidates for a pattern's matches.
struct SchemeRows {
  Range rows;
  uint32_t pattern;
  // Where the rows' suffixes start in the pattern. With edits, it is off by up to their number.
  int32_t offset;
  uint8_t distance;
  bool is_whole;  // otherwise the candidates must be compared with the text
};

struct SchemeResult {
  // They include every match at least once. They are sorted by pattern, and the order of one
  // pattern's rows does not depend on the other patterns.
  std::vector<SchemeRows> rows;
  // For each pattern. One that cost more than allowed has no rows.
  std::vector<uint64_t> costs;
};

// Whether the corpus has a BWT that turns rows into positions.
bool can_follow_schemes(const Corpus& corpus);
// Whether it can also extend a match on both sides.
bool can_turn_in_schemes(const Corpus& corpus);

SchemeResult follow_schemes(const Corpus& corpus, std::span<const SchemePattern> patterns,
                            const SchemeRules& rules);

}  // namespace calzone
