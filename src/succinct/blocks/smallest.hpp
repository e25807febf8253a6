// Choosing a block's form by its size.
#pragma once

#include "src/succinct/blocks/summary.hpp"

namespace calzone {

// Returns the smallest coding, or the wide tree if that is nearly as small as the binary tree.
// Returns nothing if the block fits no form.
std::optional<Coding> best_coding(const Summary& summary, unsigned row_bits);

}  // namespace calzone
