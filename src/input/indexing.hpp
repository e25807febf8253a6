// Reads inputs into a writer. A new index records its recipe and its inputs, and an addition reads
// by that recipe.
#pragma once

#include "src/input/index_calls.hpp"

namespace calzone {

// See calzone_write_inputs.
void write_inputs(calzone_writer* writer, std::span<const std::string> paths,
                  const Options& options);

}  // namespace calzone
