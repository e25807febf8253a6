// The characters that a regular expression reads: UTF-8 characters, or bytes. Classes and cases
// beyond ASCII come from the C library's locale C.UTF-8, whatever the program's locale is. The
// characters of words come from libunistring.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace calzone {

// A code point. A byte from 128 up that is not part of a UTF-8 character is kLoneByte plus the
// byte.
using Character = uint32_t;
constexpr Character kLoneByte = 0x110000;

struct ReadCharacter {
  Character character;
  size_t length;
};

// Both require a non-empty text.
ReadCharacter first_character(std::string_view text, bool as_bytes);
ReadCharacter last_character(std::string_view text, bool as_bytes);

std::string encoded(Character character);

// Whether the character can be part of a word. This is the only definition: a letter, a decimal
// digit, the underscore, or a character that continues a letter (Unicode Technical Standard 18).
bool is_word(Character character);
// Whether the character is a combining mark or a joiner.
bool continues_letter(Character character);

// Returns the case-folded character, which is the same for all cases of a letter.
Character folded(Character character);

// Whether no UTF-8 character of the text has bytes on both sides of the offset.
bool is_between_characters(std::string_view text, size_t offset);

struct CharacterSet {
  struct Span {
    Character first;
    Character last;

    friend auto operator<=>(const Span&, const Span&) = default;
  };

  // The class of is_word, which has no name in brackets.
  static constexpr std::string_view kWordClass = "word";

  std::vector<Span> spans;
  std::vector<std::string> classes;  // such as "alpha"
  bool negated = false;
  bool any_case = false;
  // Whether a negated set also matches bytes that are not part of a UTF-8 character.
  bool as_bytes = false;
  // Whether a zero byte of the text stands for a newline.
  bool zero_is_newline = false;

  static bool is_class(std::string_view name);

  // No set contains the newline.
  bool contains(Character character) const;

  bool is_ascii() const;

  // Returns the members, or nothing if there are more than a few.
  std::optional<std::vector<Character>> few_members() const;

  friend bool operator==(const CharacterSet&, const CharacterSet&) = default;
};

}  // namespace calzone
