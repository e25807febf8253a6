// Formats the output of grep, like GNU grep or as JSON.
#pragma once

#include <unistd.h>

#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"

namespace calzone::tools {

inline const Group kLineForm = {
    {"-n,--line-number", "", "Print line numbers"},
    {"-b,--byte-offset", "", "Print the byte offset of each line within its document"},
    {"--column", "", "Print line numbers and the column of the first match (bytes, from 1)"},
    {"--vimgrep", "", "Print NAME:LINE:COLUMN:TEXT for each match"},
    {"-H,--with-filename", "", "Print the document's name before each line, even for one document"},
    {"-h,--no-filename", "", "Do not print the document's name before each line"},
    {"--relative", "", "Print names as paths relative to the working folder"},
    {"-Z,--null", "", "Print a zero byte after each name"},
    {"-o,--only-matching", "", "Print only the matching parts of each line"},
    {"--group-separator", "TEXT", "Print TEXT between groups of context lines", "", "--"},
    {"--no-group-separator", "", "Print nothing between groups of context lines"},
    {"--line-buffered", "", "Flush the output after each line"},
    {"--colour,--color", "[=WHEN]",
     "Colour the output: always, never or auto (the default, which colours only on a terminal)"},
    kJson};

class LinePrinter {
 public:
  // `has_several` says whether names are shown by default.
  LinePrinter(const Handle& index, const Request& request, bool has_several);

  bool needs_matches() const { return colour_ || only_matching_ || as_json_ || has_columns_; }
  bool needs_numbers() const { return has_numbers_; }

  void name(const Document& document);
  void count(const Document& document, uint64_t lines);
  void gap();
  void context(const Document& document, const calzone_line& line);
  // A line with very many matches is passed in several calls, each with some of the matches.
  void match(const Document& document, const calzone_line& line);

 private:
  std::string_view name_of(const Document& document);
  JsonLine start(const Document& document);
  void match_as_json(const Document& document, const calzone_line& line);
  void match_as_text(const Document& document, const calzone_line& line);
  void put(std::string_view text, std::string_view colour = {});
  void put_name(const Document& document, std::string_view mark);
  // `shown` is the text position of the bytes that follow the prefix. A `column` of 0 is omitted.
  void put_prefix(const Document& document, const calzone_line& line, uint64_t shown,
                  uint64_t column);
  void end_line(char end = '\n');

  const Handle& index_;
  const Request& request_;
  bool as_json_ = request_.flag("--json");
  bool only_matching_ = request_.flag("--only-matching");
  bool for_vim_ = request_.flag("--vimgrep");
  bool has_columns_ = for_vim_ || request_.flag("--column");
  bool has_numbers_ = as_json_ || has_columns_ || request_.flag("--line-number");
  bool has_offsets_ = request_.flag("--byte-offset");
  bool inverts_ = request_.flag("--invert-match");
  bool is_relative_ = request_.flag("--relative");
  bool ends_names_in_zero_ = request_.flag("--null");
  bool flushes_ = request_.flag("--line-buffered");
  bool has_separator_ =
      request_.last_of({"--group-separator", "--no-group-separator"}) != "--no-group-separator";
  char line_end_ = request_.flag("--null-data") ? '\0' : '\n';
  bool terminal_ = isatty(STDOUT_FILENO) != 0;
  bool shows_names_;
  bool colour_;
  std::pair<uint64_t, std::string> relative_ = {UINT64_MAX, ""};  // a document, and its path
  std::string out_;                                               // the line so far
  size_t done_ = 0;  // offset in the current line at which the last printed match ends
};

}  // namespace calzone::tools
