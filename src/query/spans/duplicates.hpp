// Finds the ranges of an index's text that also occur elsewhere. See calzone_find_duplicates.
//
// A window is a substring of the minimum length within one document. The text is processed in
// parts. The first occurrence of each window of a part goes into a hash table, and the rest of the
// text is then looked up in that table (Karp and Rabin, 1987). Every match is verified byte by
// byte. After a match, the next window needs only its last byte compared, so the time does not grow
// with the window's length.
#pragma once

#include "src/collection/index.hpp"

namespace calzone {

struct DuplicateSettings {
  uint64_t length;
  bool keeps_first;
  uint64_t memory;
  unsigned threads;
  bool keeps_characters = false;  // a range never splits a UTF-8 character
};

// `receive` returns false to stop.
void find_duplicates(const Index& index, const DuplicateSettings& settings,
                     const std::function<bool(Range positions)>& receive);

}  // namespace calzone
