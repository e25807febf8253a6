// The scripts with which shells complete commands and options.
#pragma once

#include "tools/calzone/arguments.hpp"

namespace calzone::tools {

// For bash, zsh or fish.
std::string completion_script(const Program& program, std::string_view shell);

}  // namespace calzone::tools
