// Reading a command's patterns, from the command line or in batches from a file.
#pragma once

#include <calzone_input.h>

#include "tools/calzone/client.hpp"

namespace calzone::tools {

struct PatternBatch {
  const uint8_t* const* starts = nullptr;
  const size_t* lengths = nullptr;
  size_t size = 0;
  // These three are null if the file has no names or no qualities.
  const uint8_t* const* names = nullptr;
  const size_t* name_lengths = nullptr;
  const uint8_t* const* qualities = nullptr;
  // Returns a pattern's file and line, for errors. Not set for a pattern from the command line.
  std::function<std::string(size_t)> place_of = {};

  std::string_view operator[](size_t which) const {
    return chars_of({starts[which], lengths[which]});
  }

  // Returns a pattern's label in the output: its name, or else the pattern itself.
  std::string_view label(size_t which) const {
    return names == nullptr ? (*this)[which] : chars_of({names[which], name_lengths[which]});
  }
  const char* label_key() const { return names == nullptr ? "pattern" : "read"; }

  // Unless `status` is success, throws the library's message, with the file and line of pattern
  // `which`.
  void check_at(size_t which, int status) const;
};

// Returns the pattern that was given on the command line.
std::string pattern_of(const PatternSource& source);

// Returns the patterns of all the files, separated by newlines.
std::string lines_of_patterns(std::span<const std::string> paths);

// Calls `take` for each batch of a file. `options` are for calzone_patterns_open.
void read_batches(const std::string& path, const char* options,
                  const std::function<bool(const PatternBatch&)>& take);

// Calls `answer` for each batch as it arrives. The output is flushed after each batch, so that the
// command can serve as a coprocess.
void for_each_batch(const Handle& index, const PatternSource& source,
                    const std::function<void(const PatternBatch&)>& answer);

}  // namespace calzone::tools
