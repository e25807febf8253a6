#include "tools/calzone/json.hpp"

#include "tools/common/program.hpp"
#include "util/bytes.hpp"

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

}  // namespace

JsonLine& JsonLine::text(std::string_view key, std::string_view bytes) {
  raw(key, "\"");
  bool is_exact = true;
  for (std::string_view rest = bytes; !rest.empty();) {
    const std::string_view character = rest.substr(0, utf8_length(rest));
    rest.remove_prefix(std::max<size_t>(character.size(), 1));
    if (character.empty()) {
      members_ += "\\ufffd";
      is_exact = false;
    } else if (is_control(character)) {
      members_ += concat("\\u00", hex_of(character.substr(character.size() - 1)));
    } else {
      if (character[0] == '"' || character[0] == '\\') members_ += '\\';
      members_ += character;
    }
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
  std::string_view fields = note_of(index, document.number, "fields");
  if (!fields.empty()) raw("fields", "");
  while (!fields.empty()) {
    const std::string_view character = fields.substr(0, utf8_length(fields));
    fields.remove_prefix(std::max<size_t>(character.size(), 1));
    members_ += character.empty() ? "\\ufffd"
                : is_control(character)
                    ? concat("\\u00", hex_of(character.substr(character.size() - 1)))
                    : std::string(character);
  }
  return *this;
}

void JsonLine::print(std::string_view end) const {
  tools::print(members_.empty() ? std::string_view("{") : members_);
  tools::print(end);
}

}  // namespace calzone::tools
