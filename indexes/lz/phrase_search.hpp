// Finds a pattern's occurrences in three cases, by the number of phrases that they overlap
// (Navarro, 2004).
//
// An occurrence within one phrase is in the subtrie of a phrase that ends with the pattern.
//
// An occurrence across two phrases splits the pattern. The first phrase ends with the left part,
// and the next phrase starts with the right part.
//
// In an occurrence across more phrases, some substring of the pattern is the first whole phrase.
// Phrases are distinct, so each substring yields at most one candidate. Each candidate is checked
// by extracting the text.
#pragma once

#include <vector>

#include "indexes/lz/phrase_text.hpp"

namespace calzone {

class PhraseSearch {
 public:
  // If `hits` is null, the search only counts.
  PhraseSearch(const Phrases& phrases, const PhraseText& text, CpuLevel cpu, Bytes pattern,
               Hits* hits);

  // Returns the number of occurrences if the search only counts.
  uint64_t run();

 private:
  // The phrase that is the pattern's bytes from `split` on, as far as they are matched.
  struct Descent {
    uint64_t split;
    uint64_t rank;
  };

  // Each of these returns false once the receiver has all that it wants.
  bool within_one();
  bool walk_within_one(Range ranks);
  bool descend();
  bool across_two(Descent right);
  bool note_candidates();
  bool check_candidates();
  bool put(uint64_t position) { return out_ ? out_->put(position) : ++count_ > 0; }

  const Phrases& phrases_;
  const PhraseTrie& trie_;
  const PhraseText& text_;
  CpuLevel cpu_;
  Bytes pattern_;
  std::optional<HitBuffer> out_;
  uint64_t count_ = 0;
  std::vector<Range> ending_;  // the ranks of the phrases that end with each prefix, while any does
  std::vector<Descent> whole_;
  std::vector<uint64_t> candidates_;
};

}  // namespace calzone
