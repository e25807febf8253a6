#include "src/query/regex/matching/characters.hpp"

#include <unictype.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <cwctype>

#include "src/base/error.hpp"

namespace calzone {
namespace {

constexpr Character kAsciiEnd = 0x80;

// Letters that cannot be reached from their other cases. For example, the final sigma has a capital
// whose lower case is the ordinary sigma.
constexpr Character kOneWayLetters[] = {
    0xB5,   0x1C5,  0x1C8,  0x1CB,  0x1F2,  0x345,  0x3C2,  0x3D0,  0x3D1,  0x3D5,
    0x3D6,  0x3F0,  0x3F1,  0x3F4,  0x3F5,  0x1C80, 0x1C81, 0x1C82, 0x1C83, 0x1C84,
    0x1C85, 0x1C86, 0x1C87, 0x1C88, 0x1E9B, 0x1E9E, 0x1FBE, 0x2126, 0x212B};

// ASCII uses the C locale, because loading C.UTF-8 would be much of the time of a fast search.
locale_t locale_for(Character character) {
  if (character < kAsciiEnd) {
    static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
    return plain;
  }
  static const locale_t wide = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  if (wide == nullptr) {
    fail(CALZONE_ERROR_UNSUPPORTED,
         "character classes and case folding beyond ASCII need the locale C.UTF-8, which this "
         "system lacks; install it, or search by bytes");
  }
  return wide;
}

bool is_in_class(Character character, const char* name) {
  if (character >= kLoneByte) return false;
  if (name == CharacterSet::kWordClass) return is_word(character);
  locale_t locale = locale_for(character);
  return iswctype_l(character, wctype_l(name, locale), locale) != 0;
}

// Returns the character, its upper case, its lower case and its folded form. A letter beyond ASCII
// never maps to an ASCII letter.
std::array<Character, 4> cases_of(Character character) {
  std::array<Character, 4> cases = {character, character, character, character};
  if (character >= kLoneByte) return cases;
  // Every search asks for the cases of all ASCII characters, and the locale is much slower.
  if (character < kAsciiEnd) {
    const Character small = character | ('a' - 'A');
    if (small >= 'a' && small <= 'z') cases = {character, small - ('a' - 'A'), small, small};
    return cases;
  }
  locale_t locale = locale_for(character);
  const Character upper = towupper_l(character, locale);
  cases = {character, upper, towlower_l(character, locale), towlower_l(upper, locale)};
  std::ranges::replace_if(
      cases, [&](Character other) { return (other < kAsciiEnd) != (character < kAsciiEnd); },
      character);
  return cases;
}

}  // namespace

ReadCharacter first_character(std::string_view text, bool as_bytes) {
  const auto lead = static_cast<uint8_t>(text[0]);
  if (lead < kAsciiEnd) return {lead, 1};
  const size_t length = as_bytes ? 0 : utf8_length(text);
  if (length == 0) return {kLoneByte + lead, 1};
  Character character = lead & (0x7F >> length);
  for (const char byte : text.substr(1, length - 1)) character = character << 6 | (byte & 0x3F);
  return {character, length};
}

ReadCharacter last_character(std::string_view text, bool as_bytes) {
  for (size_t length = 2; !as_bytes && length <= std::min<size_t>(4, text.size()); ++length) {
    const std::string_view end = text.substr(text.size() - length);
    if ((end[1] & 0xC0) != 0x80) break;
    if (utf8_length(end) == length) return first_character(end, false);
  }
  return first_character(text.substr(text.size() - 1), true);
}

std::string encoded(Character character) {
  if (character < kAsciiEnd || character >= kLoneByte) return {static_cast<char>(character)};
  const unsigned more = character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
  std::string bytes = {static_cast<char>(0xFF80 >> more | character >> (6 * more))};
  for (unsigned left = more; left-- > 0;)
    bytes += static_cast<char>(0x80 | (character >> (6 * left) & 0x3F));
  return bytes;
}

// A variation selector mostly follows an emoji, which is no letter.
bool continues_letter(Character character) {
  return character >= kAsciiEnd && character < kLoneByte &&
         (uc_is_general_category_withtable(character, UC_CATEGORY_MASK_M) ||
          uc_is_property_join_control(character)) &&
         !uc_is_property_variation_selector(character);
}

bool is_word(Character character) {
  if (character >= kAsciiEnd) {
    return character < kLoneByte &&
           (uc_is_property_alphabetic(character) || uc_is_property_decimal_digit(character) ||
            continues_letter(character));
  }
  return character == '_' || character - '0' < 10 || (character | ('a' - 'A')) - 'a' < 26;
}

Character folded(Character character) { return cases_of(character)[3]; }

bool is_between_characters(std::string_view text, size_t offset) {
  if (offset == text.size() || (text[offset] & 0xC0) != 0x80) return true;
  for (size_t back = 1; back <= std::min<size_t>(3, offset); ++back) {
    if (utf8_length(text.substr(offset - back)) > back) return false;
  }
  return true;
}

bool CharacterSet::is_class(std::string_view name) {
  return name.find('\0') == std::string_view::npos &&
         wctype_l(std::string(name).c_str(), locale_for(0)) != 0;
}

bool CharacterSet::contains(Character character) const {
  if (character == '\n') return false;
  if (character == 0 && zero_is_newline) character = '\n';
  const auto is_listed = [&](Character one) {
    return std::ranges::any_of(
               spans,
               [&](Span span) {
                 // Some letters, such as the final sigma, are reached only through their capitals.
                 return (span.first <= one && one <= span.last) ||
                        (any_case && span.first == span.last && cases_of(span.first)[1] == one);
               }) ||
           std::ranges::any_of(
               classes, [&](const std::string& name) { return is_in_class(one, name.c_str()); });
  };
  const bool listed =
      any_case ? std::ranges::any_of(cases_of(character), is_listed) : is_listed(character);
  return negated ? !listed && (as_bytes || character < kLoneByte) : listed;
}

bool CharacterSet::is_ascii() const {
  return !negated && (as_bytes || std::ranges::count(classes, "digit") == std::ssize(classes)) &&
         std::ranges::all_of(spans, [](Span span) { return span.last < kAsciiEnd; });
}

std::optional<std::vector<Character>> CharacterSet::few_members() const {
  constexpr size_t kFew = 8;
  if (negated || !classes.empty() || (zero_is_newline && contains(0))) return std::nullopt;
  std::vector<Character> members;
  const auto add = [&](Character one) {
    if (std::ranges::count(members, one) == 0 && contains(one)) members.push_back(one);
  };
  for (const Span span : spans) {
    if (span.last - span.first >= kFew) return std::nullopt;
    for (Character character = span.first; character <= span.last; ++character) {
      add(character);
      if (!any_case) continue;
      for (const Character other : cases_of(character)) std::ranges::for_each(cases_of(other), add);
    }
    if (members.size() > kFew) return std::nullopt;
  }
  if (any_case && !is_ascii()) std::ranges::for_each(kOneWayLetters, add);
  return members;
}

}  // namespace calzone
