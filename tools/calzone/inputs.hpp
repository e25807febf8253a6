// Reading the inputs of a command, through calzone_input.h.
#pragma once

#include <calzone_writer.h>

#include "tools/calzone/commands.hpp"

namespace calzone::tools {

// Throws the input library's message unless `status` is success.
void check_input(int status);

// Hands the inputs to a writer. `more_options` are for calzone_read_inputs.
void write_inputs(const InputRequest& request, const std::string& more_options,
                  calzone_writer* writer);

// The bytes of a single text.
std::string read_text(const InputRequest& request);

}  // namespace calzone::tools
