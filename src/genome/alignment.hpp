// How a read lies on the text, in the terms of SAM.
#pragma once

#include <string>

#include "src/genome/bases.hpp"

namespace calzone {

struct Alignment {
  std::string cigar;
  std::string differences;  // the tag MD
  uint64_t edits = 0;       // the tag NM
};

// Both are in upper case and on the same strand, and `text` is within `distance` edits of `read`,
// whose letters `sets` turns into sets. The tags count every pair of different letters, as SAM
// does, so an IUPAC code or an N is always a difference there.
void align(std::string_view read, std::string_view text, const BaseTable& sets, Tolerance tolerance,
           Alignment& out);

}  // namespace calzone
