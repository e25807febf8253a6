// Reading the inputs of a command, through calzone_input.h.
#pragma once

#include <calzone_writer.h>

#include "tools/calzone/commands.hpp"

namespace calzone::tools {

// Reads the inputs into a writer. `more_options` are for calzone_read_inputs.
void write_inputs(const InputRequest& request, const std::string& more_options,
                  calzone_writer* writer);

// Reads the first input as a single text.
std::string read_text(const InputRequest& request);

}  // namespace calzone::tools
