// Choosing a block's form by its size.
#pragma once

#include "src/succinct/blocks/summary.hpp"

namespace calzone {

// Returns the smallest coding, or nothing if the block fits no form. For speed, it does not try the
// wide tree.
std::optional<Coding> smallest_coding(const Summary& summary, unsigned row_bits);

// Like smallest_coding, but prefers the wide tree if that is nearly as small.
std::optional<Coding> best_coding(const Summary& summary, unsigned row_bits);

}  // namespace calzone
