// The patterns that a command is given.
#pragma once

#include <calzone_input.h>

#include "tools/calzone/client.hpp"

namespace calzone::tools {

struct PatternBatch {
  const uint8_t* const* starts = nullptr;
  const size_t* lengths = nullptr;
  size_t size = 0;
  std::function<std::string(size_t)> place_of = {};  // empty for a pattern from the command line

  std::string_view operator[](size_t which) const {
    return chars_of({starts[which], lengths[which]});
  }

  // Unless `status` is success, throws the library's message with the place of pattern `which`.
  void check_at(size_t which, int status) const;
};

// From the command line.
std::string pattern_of(const PatternSource& source);

// The patterns of all the files, with a newline between each two.
std::string lines_of_patterns(std::span<const std::string> paths);

// Calls `answer` for each batch as it arrives, and flushes the output after each. So the command
// can serve as a coprocess.
void for_each_batch(const Handle& index, const PatternSource& source,
                    const std::function<void(const PatternBatch&)>& answer);

}  // namespace calzone::tools
