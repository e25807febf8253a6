// The files that `calzone build` was given, as documents.
#pragma once

#include <calzone.h>

#include "tools/calzone/commands.hpp"

namespace calzone::tools {

// Otherwise the one input is a single text.
bool has_documents(const BuildRequest& request);

void add_inputs(const BuildRequest& request, calzone_builder* builder);

// Says why searches will miss a text with these first bytes, if they are UTF-16 or UTF-32.
void warn_of_wide_text(std::string_view start, std::string_view path);

}  // namespace calzone::tools
