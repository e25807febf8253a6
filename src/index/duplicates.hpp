// The ranges of an index's text that also occur elsewhere. See calzone_find_duplicates.
//
// A window is a stretch of the least length within one document. The text is taken in parts. The
// first occurrences of a part's windows go into a hash table, and the rest of the text is then
// looked up in it (Karp and Rabin, 1987). Every match is compared byte by byte. After a match, the
// next window needs only its last byte compared, so the time does not grow with the length.
#pragma once

#include "src/index/index.hpp"

namespace calzone {

struct DuplicateSettings {
  uint64_t length;
  bool keeps_first;
  uint64_t memory;
  unsigned threads;
};

// `receive` gives false to stop.
void find_duplicates(const Index& index, const DuplicateSettings& settings,
                     const std::function<bool(Range positions)>& receive);

}  // namespace calzone
