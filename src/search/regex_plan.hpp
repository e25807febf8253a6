// Finding strings of which every match of an expression holds one, and that the text has few of.
//
// Any stretch of a sequence must match, so its automaton can be run over the index backwards from
// the stretch's end (Baeza-Yates and Gonnet, 1996). From the end of the whole expression, that is
// the search by automaton; from the end of a literal, it is the search by that literal, narrowed by
// what comes before it. Several ends are tried, with a growing allowance of steps, and the counts
// decide.
#pragma once

#include <optional>

#include "src/regex/expression.hpp"
#include "src/search/plan_costs.hpp"

namespace calzone {

struct RequiredStrings {
  std::vector<std::string> strings;
  uint64_t occurrences = 0;
};

PlanCosts expression_costs(const Corpus& corpus);

// Nothing if reading the whole text is cheaper.
std::optional<RequiredStrings> required_strings(const Corpus& corpus, const Expression& expression);

}  // namespace calzone
