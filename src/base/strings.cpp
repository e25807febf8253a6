#include "src/base/strings.hpp"

#include <array>
#include <bit>
#include <charconv>

#include "src/base/error.hpp"

namespace calzone {
namespace {

constexpr std::string_view kSizeUnits = "KMGT";

bool is_control(std::string_view character) {
  const auto lead = static_cast<uint8_t>(character[0]);
  const bool c1 = lead == 0xC2 && static_cast<uint8_t>(character[1]) < 0xA0;
  return lead < 0x20 || lead == 0x7F || c1;
}

void append_escape(std::string& out, char byte) {
  constexpr std::string_view kHex = "0123456789abcdef";
  const auto value = static_cast<uint8_t>(byte);
  switch (byte) {
    case '\\': out += "\\\\"; break;
    case '\n': out += "\\n"; break;
    case '\r': out += "\\r"; break;
    case '\t': out += "\\t"; break;
    default: out += {'\\', 'x', kHex[value >> 4], kHex[value & 15]};
  }
}

}  // namespace

size_t utf8_length(std::string_view text) {
  if (text.empty()) return 0;
  const auto lead = static_cast<uint8_t>(text[0]);
  if (lead < 0x80) return 1;
  const auto length = static_cast<size_t>(std::countl_one(lead));
  if (length < 2 || length > 4 || length > text.size()) return 0;
  uint32_t point = lead & (0x7FU >> length);
  for (size_t i = 1; i < length; ++i) {
    const auto byte = static_cast<uint8_t>(text[i]);
    if ((byte & 0xC0) != 0x80) return 0;
    point = point << 6 | (byte & 0x3F);
  }
  constexpr uint32_t kLeast[] = {0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = point >= 0xD800 && point < 0xE000;
  return point >= kLeast[length] && point <= 0x10FFFF && !surrogate ? length : 0;
}

std::string escaped(std::string_view text, std::string_view kept) {
  std::string out;
  append_escaped(out, text, kept);
  return out;
}

void append_escaped(std::string& out, std::string_view text, std::string_view kept) {
  while (!text.empty()) {
    size_t plain = 0;
    while (plain < text.size() && text[plain] >= ' ' && text[plain] <= '~' && text[plain] != '\\')
      ++plain;
    out += text.substr(0, plain);
    text.remove_prefix(plain);
    if (text.empty()) return;
    const size_t length = utf8_length(text);
    const bool special = length == 0 || text[0] == '\\' || is_control(text);
    if (special && kept.find(text[0]) == std::string_view::npos) {
      append_escape(out, text[0]);
      text.remove_prefix(1);
    } else {
      out += text.substr(0, length);
      text.remove_prefix(length);
    }
  }
}

std::string unescaped(std::string_view text) {
  constexpr std::string_view kLetters = "\\nrt";
  std::string bytes;
  for (size_t used = 0; !text.empty(); text.remove_prefix(used)) {
    const bool is_escape = text.size() > 1 && text[0] == '\\';
    uint8_t value = 0;
    if (is_escape && kLetters.find(text[1]) != std::string_view::npos) {
      bytes += "\\\n\r\t"[kLetters.find(text[1])];
      used = 2;
    } else if (is_escape && text[1] == 'x' && text.size() >= 4 &&
               std::from_chars(&text[2], text.data() + 4, value, 16).ptr == text.data() + 4) {
      bytes += static_cast<char>(value);
      used = 4;
    } else {
      bytes += text[0];
      used = 1;
    }
  }
  return bytes;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (size_t start = 0; start <= text.size(); start += parts.back().size() + 1)
    parts.push_back(text.substr(start, text.find(separator, start) - start));
  return parts;
}

std::string with_backslashes(std::string_view text, std::string_view before) {
  std::string out;
  for (const char letter : text) {
    if (before.find(letter) != std::string_view::npos) out += '\\';
    out += letter;
  }
  return out;
}

std::string from_hex(std::string_view text, const std::function<std::string()>& where) {
  static constexpr uint8_t kNoDigit = 16;
  static constexpr auto kValues = [] {
    std::array<uint8_t, 256> values{};
    values.fill(kNoDigit);
    for (uint8_t value = 0; value < 16; ++value)
      values["0123456789abcdef"[value]] = values["0123456789ABCDEF"[value]] = value;
    return values;
  }();
  const auto value_at = [&](size_t at) {
    return at < text.size() ? kValues[static_cast<uint8_t>(text[at])] : kNoDigit;
  };
  std::string bytes;
  bytes.reserve(text.size() / 2);
  for (size_t at = 0; at < text.size(); ++at) {
    if (text[at] == ' ' || text[at] == '\t') continue;
    if ((value_at(at) | value_at(at + 1)) >= kNoDigit) {
      fail(CALZONE_ERROR_ARGUMENT, where(), " has ", in_quotes(text.substr(at, 2)),
           " where `hex` needs two hexadecimal digits");
    }
    bytes += static_cast<char>(value_at(at) << 4 | value_at(at + 1));
    ++at;
  }
  return bytes;
}

std::optional<bool> flag_value(std::string_view token) {
  if (token == "1" || token == "yes" || token == "true" || token == "on") return true;
  if (token == "0" || token == "no" || token == "false" || token == "off") return false;
  return std::nullopt;
}

std::optional<uint64_t> parse_number(std::string_view text) {
  uint64_t value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end) return std::nullopt;
  return value;
}

std::optional<uint64_t> parse_size(std::string_view text) {
  const std::string_view number = text.substr(0, text.find_first_not_of("0123456789."));
  std::string unit(text.substr(number.size()));
  for (char& letter : unit) letter = static_cast<char>(letter & ~0x20);
  if (unit.empty() || unit == "B") return parse_number(number);
  const size_t power = kSizeUnits.find(unit[0]);
  if (power == std::string_view::npos ||
      (unit.size() > 1 && unit.substr(1) != "B" && unit.substr(1) != "IB"))
    return std::nullopt;
  double value = 0;
  const char* const end = number.data() + number.size();
  const auto [stop, error] = std::from_chars(number.data(), end, value);
  value *= static_cast<double>(uint64_t{1024} << (10 * power));
  if (error != std::errc() || stop != end || value >= 0x1p63) return std::nullopt;
  return static_cast<uint64_t>(value);
}

std::string size_text(uint64_t bytes) {
  size_t power = 0;
  for (; power < kSizeUnits.size() && bytes > 0 && bytes % 1024 == 0; ++power) bytes /= 1024;
  return concat(bytes, power == 0 ? "" : kSizeUnits.substr(power - 1, 1));
}

}  // namespace calzone
