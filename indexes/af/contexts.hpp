// The large contexts of a text, found from its BWT alone.
//
// A context is a string, and its rows are the suffixes that start with it: a node of the suffix
// tree. Putting a byte before a context gives one with no more rows, by a step of backward search.
// So the large contexts of each length come from those one shorter. Their rows ascend, and so the
// ranks for all of them are counted in one pass over the BWT.
#pragma once

#include <vector>

#include "src/succinct/symbols.hpp"

namespace calzone {

// The rows at which a context starts or ends, ascending, for contexts of at least `least_rows` rows
// and at most `longest` bytes.
std::vector<uint64_t> context_boundaries(const Symbols& bwt, uint64_t least_rows, unsigned longest,
                                         const Job& job);

}  // namespace calzone
