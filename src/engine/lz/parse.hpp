// The LZ78 parse (Ziv and Lempel, 1978). Each phrase is an earlier phrase, its parent, plus one
// byte.
#pragma once

#include "src/base/bytes.hpp"
#include "src/base/job.hpp"
#include "src/base/memory.hpp"
#include "src/base/uint40.hpp"

namespace calzone {

// Phrase 0 is the empty one, the root of the trie. The others follow the text.
struct Lz78Parse {
  struct Phrase {
    Uint40 end;
    Uint40 parent;
  };

  // The phrases are distinct.
  Buffer<Phrase> phrases;
  // The text may end with an incomplete phrase, the rest, which equals this earlier phrase. It is 0
  // if there is no rest.
  uint64_t repeated = 0;

  uint64_t start(uint64_t phrase) const { return phrases[phrase - (phrase > 0 ? 1 : 0)].end; }
  // Where the rest starts.
  uint64_t end() const { return phrases[phrases.size() - 1].end; }
  uint64_t length(uint64_t phrase) const { return phrases[phrase].end - start(phrase); }
};

// `wide` lets tests run the code for long texts on a short text.
Lz78Parse parse_lz78(Bytes text, const Job& job, bool wide = false);

// The phrases in the order of their reversed bytes, the empty one first.
Buffer<Uint40> sort_reversed(const Lz78Parse& parse, Bytes text, const Job& job);

// The inverse of that order.
Buffer<Uint40> ranks_in(std::span<const Uint40> order, const Job& job);

}  // namespace calzone
