// The interface for matching within lines, in time linear in the text. A matcher is not
// thread-safe.
#pragma once

#include <cstring>
#include <functional>
#include <optional>
#include <string_view>

#include "src/base/newlines.hpp"

namespace calzone {

class Matcher {
 public:
  // Receives a match as offsets in the line. Returns false to stop.
  using Visit = std::function<bool(Range match)>;

  virtual ~Matcher() = default;

  // Returns the first line that has a match, even an empty match. Newlines separate the lines, so a
  // text has one line more than it has newlines.
  virtual std::optional<Range> first_line(std::string_view lines) = 0;

  // The next two visit the non-empty matches in the range `within` of a line, and return false if
  // `visit` stopped them.
  // This one visits the leftmost-longest match, and then repeats on the rest of the range.
  virtual bool for_each_longest(std::string_view line, Range within, const Visit& visit) = 0;
  // Visits every pair of a start and an end that match, in any order.
  virtual bool for_each_pair(std::string_view line, Range within, const Visit& visit) = 0;

  struct Settled {
    size_t cut = 0;
    size_t reach = 0;
  };
  // Finds where a long line can be split, so that it can be matched in pieces. `cut` is the first
  // character boundary at or after starts.end. Every match that starts from starts.begin up to
  // `cut` ends by `reach`, which is at most the line's length.
  virtual Settled settle(std::string_view line, Range starts) = 0;
};

}  // namespace calzone
