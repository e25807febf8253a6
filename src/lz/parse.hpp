// The LZ78 parse (Ziv and Lempel, 1978): each phrase is an earlier one, its parent, and one more
// byte.
#pragma once

#include <vector>

#include "src/base/job.hpp"
#include "util/bytes.hpp"

namespace calzone {

// Phrase 0 is the empty one, the root of the trie. The others follow the text.
struct Lz78Parse {
  struct Phrase {
    uint64_t end;
    uint64_t parent;
  };

  // All different.
  std::vector<Phrase> phrases = {{0, 0}};
  // The phrase that the rest of the text repeats, or 0 if there is no rest.
  uint64_t repeated = 0;

  uint64_t start(uint64_t phrase) const { return phrase == 0 ? 0 : phrases[phrase - 1].end; }
  uint64_t length(uint64_t phrase) const { return phrases[phrase].end - start(phrase); }
};

Lz78Parse parse_lz78(Bytes text, const Job& job);

// The phrases in the order of their reversed bytes, the empty one first.
std::vector<uint64_t> sort_reversed(const Lz78Parse& parse, Bytes text, const Job& job);

// The inverse of that order.
std::vector<uint64_t> ranks_in(std::span<const uint64_t> order);

}  // namespace calzone
