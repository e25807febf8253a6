// Seeded regular expressions.
#pragma once

#include <span>

#include "tests/support/texts.hpp"

namespace calzone::test {

// Of these atoms, which can be repeated, and these assertions.
inline std::string random_expression(Random& random, std::span<const std::string> atoms,
                                     std::span<const std::string> assertions, int depth = 2) {
  constexpr const char* kRepeats[] = {"*", "+", "?", "{2}", "{0,2}", "{1,3}", "{2,}"};
  std::string expression;
  for (uint64_t parts = 1 + random.below(4); parts > 0; --parts) {
    if (!assertions.empty() && random.below(10) == 0)
      expression += assertions[random.below(assertions.size())];
    if (depth > 0 && random.below(5) == 0) {
      expression += "(" + random_expression(random, atoms, assertions, depth - 1) + ")";
    } else {
      expression += atoms[random.below(atoms.size())];
    }
    if (random.below(4) == 0) expression += kRepeats[random.below(std::size(kRepeats))];
  }
  if (random.below(4) == 0)
    expression += "|" + random_expression(random, atoms, assertions, depth - 1);
  return expression;
}

}  // namespace calzone::test
