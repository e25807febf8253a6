// Files that people type or save, whatever their editor made of them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace calzone::tools {

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

// That of UTF-16 or UTF-32.
bool has_wide_mark(std::string_view start);

// Without a byte-order mark, and in UTF-8 if the mark said UTF-16 or UTF-32. Other bytes stay as
// they are. An error calls the file `name`, which is ready to print.
std::string decode_typed(std::string_view bytes, std::string_view name);

struct Line {
  std::string_view text;
  size_t number;  // from 1
};

// The lines that are not empty. A line ends in LF, CRLF or CR.
std::vector<Line> filled_lines(std::string_view text);

// Fails if `text` has a zero byte, as UTF-16 with no byte-order mark does.
void refuse_zero_bytes(std::string_view text, std::string_view name, std::string_view advice);

}  // namespace calzone::tools
