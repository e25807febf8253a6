// The alignment of a read to the text, in the terms of SAM.
#pragma once

#include <string>

#include "src/query/approximate/bases.hpp"

namespace calzone {

struct Alignment {
  std::string cigar;
  std::string differences;  // the tag MD
  uint64_t edits = 0;       // the tag NM
};

// `read` and `text` must be in upper case, on the same strand, and within `tolerance` of each
// other. `sets` maps the read's letters to sets of bases. As in SAM, the tags count every pair of
// different letters, so an IUPAC code or an N is always a difference there.
void align(std::string_view read, std::string_view text, const BaseTable& sets, Tolerance tolerance,
           Alignment& out);

}  // namespace calzone
