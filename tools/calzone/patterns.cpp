#include "tools/calzone/patterns.hpp"

#include <algorithm>
#include <charconv>

#include "src/base/error.hpp"
#include "tools/common/files.hpp"
#include "tools/common/program.hpp"
#include "tools/common/query_files.hpp"
#include "tools/common/typed_text.hpp"

namespace calzone::tools {
namespace {

// Blanks may stand between bytes.
std::string from_hex(std::string_view text, std::string_view where) {
  std::string bytes;
  for (size_t at = 0; (at = text.find_first_not_of(" \t", at)) != std::string_view::npos; at += 2) {
    const std::string_view pair = text.substr(at, 2);
    uint8_t byte = 0;
    if (std::from_chars(pair.data(), pair.data() + pair.size(), byte, 16).ptr - pair.data() != 2) {
      fail(CALZONE_ERROR_ARGUMENT, where, " has ", in_quotes(pair),
           " where --hex needs two hexadecimal digits");
    }
    bytes += static_cast<char>(byte);
  }
  return bytes;
}

bool is_utf8(std::string_view text) {
  while (const size_t length = utf8_length(text)) text.remove_prefix(length);
  return text.empty();
}

// Such lines may be meant, so they are searched as they are; but they are more often an editor's
// doing.
void warn_of_doubtful(const std::vector<Line>& lines, std::string_view name) {
  const auto warn = [&](const char* doubt, auto is_doubtful) {
    const auto first = std::ranges::find_if(lines, is_doubtful, &Line::text);
    if (first == lines.end()) return;
    tell(concat("calzone: warning: ", name, ", line ", first->number, ", ", doubt));
  };
  warn("ends in a space or a tab, which is part of its pattern",
       [](std::string_view line) { return line.ends_with(' ') || line.ends_with('\t'); });
  warn("is not UTF-8; it matches only a text in the same encoding",
       [](std::string_view line) { return !is_utf8(line); });
}

std::vector<std::string> read_pattern_file(const std::string& path, bool hex) {
  const std::string name = path == "-" ? "standard input" : in_quotes(path);
  const std::string text = decode_typed(chars_of(read_text(path).span()), name);
  std::vector<std::string> patterns;
  if (has_query_header(text) && !hex) {
    const PatternFile file = parse_pattern_file(text, name);
    for (uint64_t i = 0; i < file.header.number; ++i) patterns.emplace_back(file[i]);
    return patterns;
  }
  refuse_zero_bytes(text, name, "; for patterns with zero bytes, use --hex");
  const std::vector<Line> lines = filled_lines(text);
  if (!hex) warn_of_doubtful(lines, name);
  for (const auto& [line, number] : lines) {
    std::string pattern =
        hex ? from_hex(line, concat(name, ", line ", number, ",")) : std::string(line);
    if (!pattern.empty()) patterns.push_back(std::move(pattern));
  }
  if (patterns.empty()) fail(CALZONE_ERROR_ARGUMENT, name, " has no patterns");
  return patterns;
}

}  // namespace

std::vector<std::string> read_patterns(const PatternSource& source) {
  if (source.file && !source.pattern) return read_pattern_file(*source.file, source.hex);
  if (source.file || !source.pattern) {
    fail(CALZONE_ERROR_ARGUMENT, "give either a PATTERN or --patterns FILE");
  }
  std::string pattern = source.hex ? from_hex(*source.pattern, "the pattern") : *source.pattern;
  if (pattern.empty()) fail(CALZONE_ERROR_ARGUMENT, "the pattern is empty");
  return {std::move(pattern)};
}

}  // namespace calzone::tools
