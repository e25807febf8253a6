// What a regular expression reads: UTF-8 characters, or bytes. Classes and cases beyond ASCII are
// those of the C library's C.UTF-8, whatever the program's locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace calzone {

// A code point, or kLoneByte plus a byte from 128 up that is no part of one.
using Character = uint32_t;
constexpr Character kLoneByte = 0x110000;

struct ReadCharacter {
  Character character;
  size_t length;
};

// Of a text that is not empty.
ReadCharacter first_character(std::string_view text, bool as_bytes);
ReadCharacter last_character(std::string_view text, bool as_bytes);

std::string encoded(Character character);

bool is_word(Character character);

// The same for all cases of a letter.
Character folded(Character character);

// Whether no UTF-8 character of the text has bytes on both sides of the offset.
bool is_between_characters(std::string_view text, size_t offset);

struct CharacterSet {
  struct Span {
    Character first;
    Character last;

    friend auto operator<=>(const Span&, const Span&) = default;
  };

  std::vector<Span> spans;
  std::vector<std::string> classes;  // such as "alpha"
  bool negated = false;
  bool any_case = false;
  // Whether negating takes in lone bytes.
  bool as_bytes = false;
  // Whether a zero byte of the text stands for a newline.
  bool zero_is_newline = false;

  static bool is_class(std::string_view name);

  // Never the newline.
  bool contains(Character character) const;

  bool is_ascii() const;

  // Its members, if there are no more than a few.
  std::optional<std::vector<Character>> few_members() const;

  friend bool operator==(const CharacterSet&, const CharacterSet&) = default;
};

}  // namespace calzone
