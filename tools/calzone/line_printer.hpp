// Formats the output of grep, like GNU grep or as JSON.
#pragma once

#include <unistd.h>

#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"

namespace calzone::tools {

class LinePrinter {
 public:
  LinePrinter(const Handle& index, const GrepRequest& request, bool shows_names);

  bool needs_matches() const {
    return colour_ || request_.only_matching || request_.json || has_columns();
  }
  bool needs_numbers() const { return request_.numbers || request_.json || has_columns(); }

  void name(const Document& document);
  void count(const Document& document, uint64_t lines);
  void gap();
  void context(const Document& document, const calzone_line& line);
  // A line with very many matches is passed in several calls, each with some of the matches.
  void match(const Document& document, const calzone_line& line);

 private:
  bool has_columns() const { return request_.columns || request_.vimgrep; }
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
  const GrepRequest& request_;
  bool shows_names_;
  bool terminal_ = isatty(STDOUT_FILENO) != 0;
  bool colour_;
  char line_end_ = request_.null_data ? '\0' : '\n';
  std::pair<uint64_t, std::string> relative_ = {UINT64_MAX, ""};  // a document, and its path
  std::string out_;                                               // the line so far
  size_t done_ = 0;  // offset in the current line at which the last printed match ends
};

}  // namespace calzone::tools
