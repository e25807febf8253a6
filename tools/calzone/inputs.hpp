// Reading the text of stats, validate and compare.
#pragma once

#include "tools/calzone/request.hpp"

namespace calzone::tools {

std::string read_text(const Request& request);

}  // namespace calzone::tools
