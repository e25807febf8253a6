// The occurrences of each phrase of a parse, in the order of the text that follows them. Two
// suffixes of the text that are equal to the end of their phrases are in that order.
#pragma once

#include "src/construct/parse/parse.hpp"
#include "src/construct/suffix_array.hpp"
#include "src/succinct/bitmap.hpp"

namespace calzone {

struct PhraseOccurrences {
  // `suffixes` are those of parse.bytes, in which `starts` marks the phrases. It takes the sequence
  // from the parse.
  PhraseOccurrences(Parse& parse, const SuffixArray& suffixes, const Bitmap& starts, uint64_t rate,
                    const Job& job);

  std::vector<uint32_t> firsts;  // the first occurrence of each phrase, and past the last
  // For each occurrence:
  Buffer<uint32_t> orders;   // the rank of the text that follows its own positions
  Buffer<Uint40> ends;       // where that text starts
  Buffer<uint8_t> residues;  // the lowest byte of that position modulo the rate
  Buffer<uint8_t> befores;   // the byte before the phrase
};

}  // namespace calzone
