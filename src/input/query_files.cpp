#include "src/input/query_files.hpp"

#include <algorithm>
#include <optional>

#include "src/base/error.hpp"
#include "src/input/file_kinds.hpp"
#include "src/input/typed_text.hpp"

namespace calzone {
namespace {

constexpr std::string_view kNumber = "# number=";
constexpr std::string_view kLength = " length=";
constexpr std::string_view kFile = " file=";
constexpr std::string_view kForbidden = " forbidden=";
constexpr size_t kNowhere = std::string_view::npos;

std::string_view after_empty_lines(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
}

struct Parts {
  QueryHeader header;
  bool lists_forbidden = false;
  std::string_view line_end;
  std::string_view body;
};

Parts parts_of(std::string_view text, std::string_view name, const char* generator) {
  text = after_empty_lines(text);
  const size_t end = std::min(text.find_first_of("\r\n"), text.size());
  const std::string_view line = text.substr(0, end);
  refuse_zero_bytes(line, name, 1, "");
  const size_t length_at = line.find(kLength);
  const size_t file_at = line.find(kFile, length_at);
  std::optional<uint64_t> number;
  std::optional<uint64_t> length;
  if (line.starts_with(kNumber) && file_at != kNowhere) {
    number = parse_number(trimmed(line.substr(0, length_at).substr(kNumber.size())));
    length = parse_number(trimmed(line.substr(0, file_at).substr(length_at + kLength.size())));
  }
  if (!number || !length) {
    fail(CALZONE_ERROR_ARGUMENT, name, " does not start with the line that ", generator,
         " writes, '# number=N length=N file=NAME', but with ", in_quotes(line.substr(0, 80)));
  }
  const std::string_view rest = line.substr(file_at + kFile.size());
  const size_t forbidden_at = rest.find(kForbidden);
  Parts parts{{*number, *length, std::string(trimmed(rest.substr(0, forbidden_at)))}};
  parts.lists_forbidden = forbidden_at != kNowhere;
  if (parts.lists_forbidden) parts.header.forbidden = rest.substr(forbidden_at + kForbidden.size());
  parts.line_end = text.substr(end, text.substr(end).starts_with("\r\n") ? 2 : 1);
  parts.body = text.substr(end + parts.line_end.size());
  return parts;
}

// Whether each line that is not empty has this length. The last may be cut short.
bool has_lines_of(std::string_view body, uint64_t length) {
  const std::vector<TypedLine> lines = nonempty_lines(body);
  return std::ranges::all_of(lines, [&](const TypedLine& line) {
    return line.text.size() == length || (&line == &lines.back() && line.text.size() < length);
  });
}

}  // namespace

bool has_query_header(std::string_view text) {
  text = after_empty_lines(text);
  return text.starts_with(kNumber) && text.substr(0, text.find('\n')).find(kFile) != kNowhere;
}

PatternFile parse_pattern_file(std::string_view text, std::string_view name) {
  const Parts parts = parts_of(text, name, "genpatterns");
  const auto& [number, length, file, forbidden] = parts.header;
  if (!parts.lists_forbidden) {
    fail(CALZONE_ERROR_ARGUMENT, name,
         " has no 'forbidden=' in its header: it is not a pattern file");
  }
  uint64_t size = 0;
  if (length == 0 || __builtin_mul_overflow(number, length, &size)) {
    fail(CALZONE_ERROR_ARGUMENT, name, " asks for ", number, " patterns of ", length, " bytes");
  }

  const std::string_view body = parts.body;
  const std::vector<TypedLine> lines = nonempty_lines(body);
  if (lines.size() == number && has_lines_of(body, length)) {
    PatternFile patterns{parts.header, {}};
    for (const TypedLine& line : lines) patterns.body += line.text;
    if (patterns.body.size() == size) return patterns;
  }
  const std::string_view patterns = body.substr(0, size);
  // An editor that changed the header's line end has changed those within patterns too.
  const bool is_converted = parts.line_end != "\n" && patterns.find_first_of("\r\n") != kNowhere;
  if (patterns.size() == size && body.find_first_not_of("\r\n", size) == kNowhere &&
      !is_converted && (patterns.find('\n') == kNowhere || !forbidden_bytes(forbidden)['\n']))
    return {parts.header, std::string(patterns)};
  fail(CALZONE_ERROR_ARGUMENT, name, " does not match its header, which promises ", number,
       " patterns of ", length, " bytes (", size,
       " in all, or one pattern per line): its body has ", body.size(), " bytes on ", lines.size(),
       lines.size() == 1 ? " line" : " lines",
       is_converted ? ", and its line ends have been converted" : "");
}

std::optional<PatternFile> unedited_pattern_file(std::string_view start, std::string_view name) {
  const Parts parts = parts_of(start, name, "genpatterns");
  const uint64_t length = parts.header.length;
  if (!parts.lists_forbidden || parts.line_end != "\n" || length == 0 ||
      has_lines_of(parts.body, length))
    return std::nullopt;
  return PatternFile{parts.header, std::string(parts.body)};
}

IntervalFile parse_interval_file(std::string_view text, std::string_view name) {
  const Parts parts = parts_of(text, name, "genintervals");
  if (parts.lists_forbidden) {
    fail(CALZONE_ERROR_ARGUMENT, name,
         " is a pattern file; extracting needs one from genintervals");
  }
  IntervalFile file{parts.header, {}};
  for (const auto& [line, number] : nonempty_lines(parts.body)) {
    if (trimmed(line).empty()) continue;
    const size_t comma = line.find(',');
    const auto from = parse_number(trimmed(line.substr(0, comma)));
    const auto to =
        comma == kNowhere ? std::nullopt : parse_number(trimmed(line.substr(comma + 1)));
    if (!from || !to) {
      fail(CALZONE_ERROR_ARGUMENT, name, ", line ", number,
           " after the header: ", in_quotes(line.substr(0, 80)), " is not 'from,to'");
    }
    file.intervals.push_back({*from, *to});
  }
  if (file.intervals.size() != file.header.number) {
    fail(CALZONE_ERROR_ARGUMENT, name, " does not match its header, which promises ",
         file.header.number, " intervals: its body has ", file.intervals.size());
  }
  return file;
}

std::string header_start(uint64_t number, uint64_t length, std::string_view file) {
  const bool one_line = file.find_first_of("\r\n") == kNowhere;
  return concat(kNumber, number, kLength, length, kFile,
                one_line ? std::string(file) : escaped(file));
}

std::bitset<256> forbidden_bytes(std::string_view typed) {
  constexpr std::string_view kLetters = "n\\befrtva";
  constexpr std::string_view kMeanings = "\n\\\b\x1B\f\r\t\v\a";
  std::bitset<256> forbidden;
  for (size_t at = 0; at < typed.size(); ++at) {
    uint64_t byte = static_cast<uint8_t>(typed[at]);
    if (byte == '\\') {
      const std::string_view escape = typed.substr(++at, 4);
      const size_t letter = escape.empty() ? kNowhere : kLetters.find(escape[0]);
      const bool numeric = escape.size() == 4 && escape[0] == 'c';
      byte = letter != kNowhere ? static_cast<uint8_t>(kMeanings[letter])
             : numeric          ? parse_number(escape.substr(1)).value_or(UINT64_MAX)
                                : UINT64_MAX;
      if (byte > UINT8_MAX) {
        fail(CALZONE_ERROR_ARGUMENT, "the forbidden bytes have a bad escape at byte ", at - 1,
             R"(; the escapes are \n \\ \b \e \f \r \t \v \a and \c000 to \c255)");
      }
      at += numeric ? 3 : 0;
    }
    forbidden[byte] = true;
  }
  return forbidden;
}

}  // namespace calzone
