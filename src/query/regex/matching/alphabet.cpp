#include "src/query/regex/matching/alphabet.hpp"

namespace calzone {

Alphabet::Alphabet(const Regex& regex, bool has_word_assertions)
    : regex_(regex), has_word_assertions_(has_word_assertions) {
  classify('\n');
  for (Character character = 0; character < ascii_.size(); ++character)
    ascii_[character] = classify(character);
}

uint32_t Alphabet::classify(Character character) {
  Class found = {character == '\n'                            ? Neighbour::kEdge
                 : has_word_assertions_ && is_word(character) ? Neighbour::kWord
                                                              : Neighbour::kOther,
                 {}};
  for (const CharacterSet& set : regex_.sets) found.second.push_back(set.contains(character));
  const auto [place, is_new] = numbers_.try_emplace(found, classes_.size());
  if (is_new) classes_.push_back(std::move(found));
  return place->second;
}

uint32_t Alphabet::class_of_other(Character character) {
  const auto known = others_.find(character);
  return known != others_.end() ? known->second : others_[character] = classify(character);
}

}  // namespace calzone
