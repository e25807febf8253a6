// Groups characters into classes that an expression cannot distinguish. Characters beyond ASCII are
// classified when they are first seen.
#pragma once

#include <array>
#include <map>
#include <unordered_map>

#include "src/query/regex/matching/program.hpp"

namespace calzone {

class Alphabet {
 public:
  // The class of the newline, which stands for either end of a line.
  static constexpr uint32_t kEdge = 0;

  Alphabet(const Regex& regex, bool has_word_assertions);

  uint32_t class_of(Character character) {
    return character < ascii_.size() ? ascii_[character] : class_of_other(character);
  }

  // The class of each ASCII character.
  const std::array<uint32_t, 128>& ascii() const { return ascii_; }

  // Removes the last character of a non-empty text, and returns its class.
  uint32_t take_last(std::string_view& text) {
    if (const auto byte = static_cast<uint8_t>(text.back()); byte < ascii_.size()) {
      text.remove_suffix(1);
      return ascii_[byte];
    }
    const auto [character, length] = last_character(text, regex_.flags.as_bytes);
    text.remove_suffix(length);
    return class_of_other(character);
  }

  uint32_t take_first(std::string_view& text) {
    const auto [character, length] = first_character(text, regex_.flags.as_bytes);
    text.remove_prefix(length);
    return class_of(character);
  }

  size_t size() const { return classes_.size(); }
  bool is_in(uint32_t which, uint32_t set) const { return classes_[which].second[set]; }
  Neighbour neighbour(uint32_t which) const { return classes_[which].first; }

 private:
  using Class = std::pair<Neighbour, std::vector<bool>>;

  uint32_t classify(Character character);
  uint32_t class_of_other(Character character);

  const Regex& regex_;
  bool has_word_assertions_;
  std::vector<Class> classes_;
  std::map<Class, uint32_t> numbers_;
  std::array<uint32_t, 128> ascii_{};
  std::unordered_map<Character, uint32_t> others_;
};

}  // namespace calzone
