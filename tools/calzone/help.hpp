// Text that is made from the table of commands.
#pragma once

#include "tools/calzone/request.hpp"

namespace calzone::tools {

std::string help_of(const Commands& commands);
std::string help_of(const Command& command);

// Returns the section of the manual page that describes the commands, in roff.
std::string manual_of(const Commands& commands);

// Rewrites a message of the library. The options that it names in backquotes become flags, so that
// `format=bed` becomes --format bed.
std::string with_flags(const Request& request, std::string_view message);

}  // namespace calzone::tools
