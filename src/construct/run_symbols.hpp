// A BWT as runs in a scratch file, from which any part can be read.
#pragma once

#include "src/construct/sorted_rows.hpp"

namespace calzone {

// `sorted` must have scan_known.
Symbols spool_runs(const SortedRows& sorted, const Job& job);

}  // namespace calzone
