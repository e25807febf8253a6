// Shell completion scripts for the commands and their options.
#pragma once

#include "tools/calzone/arguments.hpp"

namespace calzone::tools {

// `shell` is bash, zsh or fish.
std::string completion_script(const Program& program, std::string_view shell);

}  // namespace calzone::tools
