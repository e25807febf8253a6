// Splits a text into words, for spans and for next_words. A word is a run of the characters that
// is_word accepts. In a script that is written without spaces, each letter is a word, together with
// its marks.
#pragma once

#include "src/base/range.hpp"
#include "src/query/regex/matching/characters.hpp"

namespace calzone {

// Returns the first word that starts at or after `offset`, or an empty range at the text's end.
Range next_word(std::string_view text, size_t offset);

// Whether a word or a character of the text has bytes on both sides of the offset.
bool is_within_word(std::string_view text, size_t offset);

// Returns the number of bytes at the start of a text that continue an earlier UTF-8 character.
size_t cut_start_of(std::string_view text);
// Returns the number of bytes at the end of a text that start a UTF-8 character and do not end it.
size_t cut_end_of(std::string_view text);

}  // namespace calzone
