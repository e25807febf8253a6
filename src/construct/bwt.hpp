// The Burrows-Wheeler transform (1994): for each row of the suffix array, the byte before its
// suffix. The row of the whole text has the terminator instead.
#pragma once

#include <cstdint>

#include "src/construct/suffix_array.hpp"
#include "src/succinct/symbols.hpp"

namespace calzone {

// Part of a BWT as symbols. The terminator's place may lie outside it.
void widen_symbols(Bytes bytes, uint64_t terminator_at, std::span<uint16_t> out);

class Bwt {
 public:
  // Takes no room beyond the suffix array's, and frees most of that.
  Bwt(SuffixArray suffixes, Bytes text, const Job& job);

  // Valid as long as this is.
  Symbols symbols() const;

  // With a zero for the terminator.
  Bytes bytes() const { return bytes_.span(); }
  uint64_t terminator_row() const { return terminator_row_; }

 private:
  Buffer<uint8_t> bytes_;
  uint64_t terminator_row_ = 0;
};

}  // namespace calzone
