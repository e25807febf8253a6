// Plans a search for an expression. It finds a set of strings that are rare in the text, such that
// every match contains one of them.
//
// Every part of a concatenation must match, so the automaton of a prefix of the concatenation can
// be run backwards over the index (Baeza-Yates and Gonnet, 1996). If the prefix is the whole
// expression, this is the usual search by automaton. If the prefix ends in a literal, it is a
// search for that literal, narrowed by what precedes it. The planner tries several prefixes with a
// growing budget of steps, and chooses the one with the fewest occurrences.
#pragma once

#include <optional>

#include "src/query/plan_costs.hpp"
#include "src/query/regex/matching/expression.hpp"

namespace calzone {

struct RequiredStrings {
  std::vector<std::string> strings;
  uint64_t occurrences = 0;
};

PlanCosts expression_costs(const Corpus& corpus);

// Returns nothing if scanning the whole text is cheaper.
std::optional<RequiredStrings> required_strings(const Corpus& corpus, const Expression& expression);

}  // namespace calzone
