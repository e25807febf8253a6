// Building messages, escaping user data for them, and parsing numbers and sizes.
#pragma once

#include <charconv>
#include <concepts>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace calzone {

inline void append_part(std::string& out, std::string_view part) { out += part; }

template <std::integral Number>
void append_part(std::string& out, Number part) {
  char digits[24];
  out.append(digits, std::to_chars(digits, digits + sizeof digits, +part).ptr - digits);
}

// Concatenates strings and integers.
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::string out;
  (append_part(out, parts), ...);
  return out;
}

template <class Range>
std::string join(const Range& parts, std::string_view separator) {
  std::string out;
  bool first = true;
  for (const auto& part : parts) {
    if (!first) out += separator;
    first = false;
    append_part(out, part);
  }
  return out;
}

// Returns the parts between the separators, of which there is at least one.
std::vector<std::string_view> split(std::string_view text, char separator);

// Puts a backslash before each of the letters in `before`.
std::string with_backslashes(std::string_view text, std::string_view before);

// The length of the well-formed UTF-8 character that `text` starts with, or 0.
size_t utf8_length(std::string_view text);

// Returns `text` as one line that is safe to print on a terminal. Backslashes, control characters
// and bytes that are not UTF-8 become \\, \n, \r, \t and \xHH. The ASCII characters in `kept` are
// not escaped.
std::string escaped(std::string_view text, std::string_view kept = {});
void append_escaped(std::string& out, std::string_view text, std::string_view kept = {});
// The inverse of `escaped`. A backslash that starts no escape stands for itself.
std::string unescaped(std::string_view text);

inline std::string in_quotes(std::string_view text) { return concat("'", escaped(text), "'"); }

// Quotes `value` so that it is a single token of an option string, whatever it contains.
inline std::string quoted_option(std::string_view value) {
  return concat("\"", with_backslashes(value, "\"\\"), "\"");
}

// Decodes pairs of hexadecimal digits. Spaces and tabs may separate the pairs. An error message
// starts with the result of where().
std::string from_hex(std::string_view text, const std::function<std::string()>& where);

// True for 1, yes, true and on; false for 0, no, false and off.
std::optional<bool> flag_value(std::string_view token);

// Parses a string that consists only of decimal digits.
std::optional<uint64_t> parse_number(std::string_view text);

// Parses a size in bytes, such as 4096, 64k, 300M, 1.5GB or 2GiB. Units are powers of 1024.
std::optional<uint64_t> parse_size(std::string_view text);

// Formats a size in the syntax of parse_size, in the largest unit that divides it.
std::string size_text(uint64_t bytes);

}  // namespace calzone
