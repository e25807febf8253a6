// The Burrows-Wheeler transform (1994): for each row of the suffix array, the byte before its
// suffix. The row of the whole text has the terminator instead.
#pragma once

#include <cstdint>

#include "src/construct/suffix_array.hpp"
#include "src/succinct/symbols.hpp"

namespace calzone {

class Bwt {
 public:
  // Builds the BWT within the suffix array's memory, and frees the rest of that memory.
  Bwt(SuffixArray suffixes, Bytes text, const Job& job);

  // The result is valid as long as this object exists.
  Symbols symbols() const;

  // With a zero for the terminator.
  Bytes bytes() const { return bytes_.span(); }
  uint64_t terminator_row() const { return terminator_row_; }

 private:
  Buffer<uint8_t> bytes_;
  uint64_t terminator_row_ = 0;
};

}  // namespace calzone
