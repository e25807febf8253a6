// Sorts the suffixes of a repetitive text by its prefix-free parse. Only the distinct phrases and
// the sequence of their numbers are sorted, and the text is never held.
//
// No suffix of a phrase that is longer than a window is a proper prefix of another. Such a suffix
// therefore has consecutive rows, one for each occurrence of each phrase that ends with it. If the
// same byte precedes it in all those phrases, its rows are one run, whose occurrences need no
// merging.
#pragma once

#include <optional>

#include "src/construct/sorted_rows.hpp"
#include "src/construct/text_source.hpp"

namespace calzone {

// The rows have the positions that are multiples of `rate`, and those at both ends of each run.
// Returns nothing if the parse would need more than `most_memory` bytes.
std::optional<SortedRows> sort_by_parse(const TextSource& text, uint64_t rate, uint64_t most_memory,
                                        const Job& job);

}  // namespace calzone
