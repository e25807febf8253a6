#include "src/query/words.hpp"

#include <uniwbrk.h>

#include <bit>

namespace calzone {
namespace {

// Unicode's rules for word boundaries (Annex 29) give no class of letters to ideographs, Hiragana,
// Thai, Lao, Khmer and Myanmar.
bool is_word_alone(Character letter) {
  if (letter < 0x80) return false;
  const int kind = uc_wordbreak_property(letter);
  constexpr Character kRepeatedIdeograph = 0x3005;
  return kind == WBP_OTHER || kind == WBP_KATAKANA || letter == kRepeatedIdeograph;
}

}  // namespace

Range next_word(std::string_view text, size_t offset) {
  Range word = {text.size(), text.size()};
  bool is_alone = false;
  while (offset < text.size()) {
    const auto byte = static_cast<uint8_t>(text[offset]);
    const auto [character, length] =
        byte < 0x80 ? ReadCharacter{byte, 1} : first_character(text.substr(offset), false);
    if (!continues_letter(character)) {
      const bool is_letter = is_word(character);
      if (!word.empty() && (!is_letter || is_alone || is_word_alone(character)))
        return {word.begin, offset};
      if (word.empty() && is_letter)
        std::tie(word.begin, is_alone) = std::pair(offset, is_word_alone(character));
    }
    offset += length;
  }
  return word;
}

bool is_within_word(std::string_view text, size_t offset) {
  if (!is_between_characters(text, offset)) return true;
  // The search starts at the last character before the offset that is no mark.
  size_t start = offset;
  for (ReadCharacter last = {}; start > 0 && (last.length == 0 || continues_letter(last.character));
       start -= last.length)
    last = last_character(text.substr(0, start), false);
  const Range word = next_word(text.substr(0, offset + 4), start);
  return word.begin < offset && offset < word.end;
}

size_t cut_start_of(std::string_view text) {
  size_t size = 0;
  while (size < std::min<size_t>(3, text.size()) && (text[size] & 0xC0) == 0x80) ++size;
  return size;
}

size_t cut_end_of(std::string_view text) {
  for (size_t size = 1; size <= std::min<size_t>(3, text.size()); ++size) {
    const size_t ones = std::countl_one(static_cast<uint8_t>(text[text.size() - size]));
    if (ones != 1) return ones > size && ones <= 4 ? size : 0;
  }
  return 0;
}

}  // namespace calzone
