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
  // These two are not set for a pattern from the command line. The second returns a pattern's file
  // and line, for errors.
  const std::string* path = nullptr;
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

  // Runs a search of the library on the batch. `take` is as in with_callback, and `finish` is
  // called before an error of the search is thrown.
  template <class Search, class Take>
  void search(
      Search function, const Handle& index, const std::string& options, Take take,
      const std::function<void()>& finish = [] {}) const {
    size_t done = 0;
    const int status = with_callback(take, [&](auto receive, void* context) {
      return function(index.get(), starts, lengths, size, options.c_str(), receive, context, &done);
    });
    finish();
    check_at(done, status);
  }
};

inline constexpr Argument kWhole = {"--whole", "", "Treat each query file as a single query"};

// Returns the patterns of all the files, separated by newlines.
std::string lines_of_patterns(std::span<const std::string> paths);

// Calls `take` for each batch of a file. `options` are for calzone_patterns_open.
void read_batches(const std::string& path, const char* options,
                  const std::function<bool(const PatternBatch&)>& take);

// Calls `answer` for each batch of the request's patterns, reads or queries, as it arrives. The
// output is flushed after each batch, so that the command can serve as a coprocess. Files start
// with an empty batch, so that a bad option is not reported as a pattern's error.
void for_each_batch(const Handle& index, const Request& request,
                    const std::function<void(const PatternBatch&)>& answer);

}  // namespace calzone::tools
