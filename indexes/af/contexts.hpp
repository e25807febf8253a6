// The large contexts of a text, found from its BWT alone.
//
// A context is a string, and its rows are the suffixes that start with it. It corresponds to a node
// of the suffix tree. A backward search step prepends a byte to a context, and never increases its
// number of rows. The large contexts of each length are therefore extensions of the large contexts
// that are one byte shorter. Their rows are in ascending order, so one pass over the BWT computes
// the ranks for all of them.
#pragma once

#include <vector>

#include "src/succinct/symbols.hpp"

namespace calzone {

// The rows at which a context starts or ends, ascending, for contexts of at least `least_rows` rows
// and at most `longest` bytes.
std::vector<uint64_t> context_boundaries(const Symbols& bwt, uint64_t least_rows, unsigned longest,
                                         const Job& job);

}  // namespace calzone
