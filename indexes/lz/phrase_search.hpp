// A pattern's occurrences, by the number of phrases that they touch (Navarro, 2004).
//
// Within one: the phrases that end with the pattern, and their subtries. Across two: for each
// split, the neighbours of which the first ends with the left part and the second starts with the
// right. Across more: some piece of the pattern is the first whole phrase. Phrases differ, so each
// piece gives at most one candidate, and the text there is read.
#pragma once

#include <vector>

#include "indexes/lz/phrase_text.hpp"

namespace calzone {

class PhraseSearch {
 public:
  // With no `hits` it only counts.
  PhraseSearch(const Phrases& phrases, const PhraseText& text, CpuLevel cpu, Bytes pattern,
               Hits* hits);

  // Gives the count, if it only counts.
  uint64_t run();

 private:
  // The phrase that is the pattern's bytes from `split` on, as far as they are matched.
  struct Descent {
    uint64_t split;
    uint64_t rank;
  };

  // Each of these gives false once the receiver has all that it wants.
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
