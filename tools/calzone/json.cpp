#include "tools/calzone/json.hpp"

#include <algorithm>

#include "src/base/bytes.hpp"
#include "tools/common/program.hpp"

namespace calzone::tools {
namespace {

std::string hex_of(std::string_view bytes) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string hex;
  for (const uint8_t byte : bytes_of(bytes)) hex += {kDigits[byte / 16], kDigits[byte % 16]};
  return hex;
}

// Control characters are escaped beyond what JSON demands, since it may go to a terminal.
bool is_control(std::string_view character) {
  const uint8_t last = bytes_of(character).back();
  return character.size() == 1 ? last < 0x20 || last == 0x7F
                               : character[0] == '\xC2' && last < 0xA0;
}

// Moves the first character of `rest` to `out`, as an escape if it is a control character. Returns
// false if that was a byte of invalid UTF-8, which becomes U+FFFD.
bool move_character(std::string_view& rest, std::string& out) {
  const std::string_view character = rest.substr(0, utf8_length(rest));
  rest.remove_prefix(std::max<size_t>(character.size(), 1));
  if (character.empty()) {
    out += "\\ufffd";
  } else if (is_control(character)) {
    out += concat("\\u00", hex_of(character.substr(character.size() - 1)));
  } else {
    out += character;
  }
  return !character.empty();
}

// Moves the printable ASCII at the start of `rest` to `out`, and returns whether anything is left.
// Within a string, a quote or a backslash ends it.
template <bool kInString>
bool move_plain(std::string_view& rest, std::string& out) {
  const auto is_plain = [](char byte) {
    return byte >= ' ' && byte <= '~' && !(kInString && (byte == '"' || byte == '\\'));
  };
  const size_t size = std::ranges::find_if_not(rest, is_plain) - rest.begin();
  out += rest.substr(0, size);
  rest.remove_prefix(size);
  return !rest.empty();
}

}  // namespace

JsonLine& JsonLine::text(std::string_view key, std::string_view bytes) {
  raw(key, "\"");
  bool is_exact = true;
  for (std::string_view rest = bytes; move_plain<true>(rest, members_);) {
    if (rest[0] == '"' || rest[0] == '\\') members_ += '\\';
    if (!move_character(rest, members_)) is_exact = false;
  }
  members_ += '"';
  return is_exact ? *this : raw(concat(key, "_hex"), concat("\"", hex_of(bytes), "\""));
}

JsonLine& JsonLine::raw(std::string_view key, std::string_view json) {
  members_.append(members_.empty() ? "{\"" : ",\"").append(key).append("\":").append(json);
  return *this;
}

JsonLine& JsonLine::document(const Handle& index, const Document& document) {
  if (!document.is_listed) return *this;
  number("document", document.number).text("name", document.name);
  if (const std::string_view path = source_of(index, document.number).path; !path.empty())
    text("source", path);
  std::string_view fields = note_of(index, document.number, "fields");
  if (!fields.empty()) raw("fields", "");
  while (move_plain<false>(fields, members_)) move_character(fields, members_);
  return *this;
}

void JsonLine::print(std::string_view end) const {
  tools::print(members_.empty() ? std::string_view("{") : members_);
  tools::print(end);
}

}  // namespace calzone::tools
