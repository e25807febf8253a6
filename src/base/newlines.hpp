// Finding and counting the lines of a text in memory.
#pragma once

#include <algorithm>
#include <cstring>
#include <string_view>

#include "src/base/range.hpp"
#include "src/base/vectors.hpp"

namespace calzone {

inline uint64_t count_newlines(std::string_view text) {
  uint64_t total = 0;
  while (text.size() >= sizeof(Chars)) {
    Chars counts = {};
    for (int round = 0; round < UINT8_MAX && text.size() >= sizeof(Chars); ++round) {
      counts -= reinterpret_cast<Chars>(load_unaligned<Chars>(text.data()) == '\n');
      text.remove_prefix(sizeof(Chars));
    }
    total += byte_sums(counts)[0] + byte_sums(counts)[1];
  }
  return total + std::ranges::count(text, '\n');
}

// Returns the offset at which the last line of a text starts.
inline size_t last_line_start(std::string_view text) {
  const void* const newline = text.empty() ? nullptr : memrchr(text.data(), '\n', text.size());
  return newline == nullptr ? 0 : static_cast<const char*>(newline) + 1 - text.data();
}

// Returns the line that contains the offset or ends there, without its newline.
inline Range line_around(std::string_view lines, size_t offset) {
  return {last_line_start(lines.substr(0, offset)),
          std::min(lines.find('\n', offset), lines.size())};
}

}  // namespace calzone
