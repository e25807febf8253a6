// calzone_grep with the option null_data. The index knows only lines that end in newlines, so this
// scans the text.
#pragma once

#include "src/query/matches.hpp"

namespace calzone {

// `expression` has the flag swaps_line_end. `is_chosen` is empty if all documents are.
void grep_records(const Index& index, const Expression& expression, const GrepSettings& settings,
                  const std::vector<bool>& is_chosen, unsigned threads, const ReceiveLine& receive);

}  // namespace calzone
