// Matching within lines, in time that is linear in the text. One thread at a time may use a
// matcher.
#pragma once

#include <cstring>
#include <functional>
#include <optional>
#include <string_view>

#include "util/range.hpp"

namespace calzone {

class Matcher {
 public:
  // With offsets in the line. False to stop.
  using Visit = std::function<bool(Range match)>;

  virtual ~Matcher() = default;

  // The first line that has a match, which may be empty. Newlines part the lines, so a text has one
  // line more than it has newlines.
  virtual std::optional<Range> first_line(std::string_view lines) = 0;

  // The matches that lie `within` the line and are not empty. Both give false if they were stopped.
  // The first gives the leftmost-longest, and then the same in what follows it.
  virtual bool for_each_longest(std::string_view line, Range within, const Visit& visit) = 0;
  // Every pair of a start and an end, in any order.
  virtual bool for_each_pair(std::string_view line, Range within, const Visit& visit) = 0;

  struct Settled {
    size_t cut = 0;
    size_t reach = 0;
  };
  // For matching a line in pieces. `cut` is the first place between characters from starts.end on.
  // No match that starts from starts.begin to there ends after `reach`, which is at most the line's
  // length.
  virtual Settled settle(std::string_view line, Range starts) = 0;
};

// Where the last line of a text starts.
inline size_t last_line_start(std::string_view text) {
  const void* const newline = text.empty() ? nullptr : memrchr(text.data(), '\n', text.size());
  return newline == nullptr ? 0 : static_cast<const char*>(newline) + 1 - text.data();
}

// The line that holds the offset or ends there, without its newline.
inline Range line_around(std::string_view lines, size_t offset) {
  return {last_line_start(lines.substr(0, offset)),
          std::min(lines.find('\n', offset), lines.size())};
}

}  // namespace calzone
