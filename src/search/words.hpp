// The definition of a word, for spans and for next_words.
#pragma once

#include <cstdint>

namespace calzone {

// Bytes from 128 up count as letters, so that no character of UTF-8 is cut.
constexpr bool is_in_word(uint8_t byte) {
  return static_cast<uint8_t>((byte | 0x20) - 'a') < 26 || static_cast<uint8_t>(byte - '0') < 10 ||
         byte == '_' || byte >= 0x80;
}

}  // namespace calzone
