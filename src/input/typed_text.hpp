// Decodes text files that people edit, with any byte-order mark and any line ends.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace calzone {

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

// Whether the text starts with a byte-order mark of UTF-16 or UTF-32.
bool has_wide_mark(std::string_view start);

// Drops a byte-order mark, and converts to UTF-8 if the mark said UTF-16 or UTF-32. Other bytes
// stay as they are.
class TypedDecoder {
 public:
  // `name` is the file's name in error messages, already quoted.
  explicit TypedDecoder(std::string name) : name_(std::move(name)) {}

  // Appends to `out`. An empty piece is the end of the file.
  void decode(std::string_view piece, std::string& out);

 private:
  void convert(std::string& out, bool is_last);

  std::string name_;
  std::string pending_;
  uint64_t converted_ = 0;
  bool has_begun_ = false;
  const char* encoding_ = nullptr;
  std::shared_ptr<void> converter_;
};

// Decodes a whole file with a TypedDecoder.
std::string decode_typed(std::string_view bytes, std::string_view name);

// Returns the text without its leading and trailing spaces and tabs.
inline std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

struct TypedLine {
  std::string_view text;
  size_t number;  // from 1
};

// The lines that are not empty. A line ends in LF, CRLF or CR.
std::vector<TypedLine> nonempty_lines(std::string_view text);

}  // namespace calzone
