// Choosing a block's form by its size.
#pragma once

#include "src/blocks/summary.hpp"

namespace calzone {

// The wide tree aside, which makes it quick. Nothing if the block fits no form.
std::optional<Coding> smallest_coding(const Summary& summary, unsigned row_bits);

// The same, or the wide tree where that is nearly as small.
std::optional<Coding> best_coding(const Summary& summary, unsigned row_bits);

}  // namespace calzone
