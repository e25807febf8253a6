// The patterns that a command is given.
#pragma once

#include <calzone_input.h>

#include "tools/calzone/client.hpp"

namespace calzone::tools {

struct PatternBatch {
  const uint8_t* const* starts = nullptr;
  const size_t* lengths = nullptr;
  size_t size = 0;
  // Null if the file has none.
  const uint8_t* const* names = nullptr;
  const size_t* name_lengths = nullptr;
  const uint8_t* const* qualities = nullptr;
  std::function<std::string(size_t)> place_of = {};  // empty for a pattern from the command line

  std::string_view operator[](size_t which) const {
    return chars_of({starts[which], lengths[which]});
  }

  // What stands for a pattern in the output, and its key in JSON.
  std::string_view label(size_t which) const {
    return names == nullptr ? (*this)[which] : chars_of({names[which], name_lengths[which]});
  }
  const char* label_key() const { return names == nullptr ? "pattern" : "read"; }

  // Unless `status` is success, throws the library's message with the place of pattern `which`.
  void check_at(size_t which, int status) const;
};

// From the command line.
std::string pattern_of(const PatternSource& source);

// The patterns of all the files, with a newline between each two.
std::string lines_of_patterns(std::span<const std::string> paths);

// Calls `take` for each batch of a file. `options` are for calzone_patterns_open.
void read_batches(const std::string& path, const char* options,
                  const std::function<bool(const PatternBatch&)>& take);

// Calls `answer` for each batch as it arrives, and flushes the output after each. So the command
// can serve as a coprocess.
void for_each_batch(const Handle& index, const PatternSource& source,
                    const std::function<void(const PatternBatch&)>& answer);

}  // namespace calzone::tools
