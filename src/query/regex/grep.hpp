// Reports the lines that match an expression, with their matches and context lines.
#pragma once

#include "src/query/regex/regex_search.hpp"

namespace calzone {

// The options of calzone_grep.
struct GrepSettings {
  bool numbers = false;
  bool binary = false;
  bool matches = false;
  uint64_t matches_at_once = UINT64_MAX;
  uint64_t most_lines = UINT64_MAX;  // in each document
  uint64_t before = 0;
  uint64_t after = 0;
  // For a single text that counts as a document.
  bool text_has_zero_byte = false;
  // See LineSettings.
  Range within = {0, UINT64_MAX};
  bool null_data = false;
};

// Returns a calzone_answer.
using ReceiveLine = std::function<int(const calzone_line& line)>;

// Returns false if the receiver stopped the search.
bool grep(const Corpus& corpus, const RegexSearch& search, const GrepSettings& settings,
          const ReceiveLine& receive);

}  // namespace calzone
