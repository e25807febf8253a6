// The patterns that a command is given.
#pragma once

#include <string>
#include <vector>

#include "tools/calzone/commands.hpp"

namespace calzone::tools {

// From the argument, or from a file: a pattern a line with empty lines skipped, or what genpatterns
// writes.
std::vector<std::string> read_patterns(const PatternSource& source);

}  // namespace calzone::tools
