// Mori's libdivsufsort, which is optional. It is loaded at first use, because Debian has no archive
// of it that `cc -static` could link.
#pragma once

#include "src/base/bytes.hpp"

namespace calzone {

bool has_divsufsort();

// Both fail if the library is absent, and throw std::bad_alloc if it runs out of memory. `suffixes`
// has an entry for each byte of the text.
void sort_by_divsufsort(Bytes text, int32_t* suffixes);
void sort_by_divsufsort(Bytes text, int64_t* suffixes);

}  // namespace calzone
