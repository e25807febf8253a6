// The types of suffixes (Nong, Zhang and Chan, 2009). A suffix is S if it is smaller than the next,
// and L otherwise. It is LMS if it is S and the one before it is L. An LMS substring runs from one
// LMS position to the next, both included, or to the text's end.
#pragma once

#include "src/base/vectors.hpp"
#include "src/construct/sort/marks.hpp"

namespace calzone {

// Marks the LMS positions in a chunk, given whether the suffix after the chunk is S.
template <class Symbol>
void mark_lms(std::span<const Symbol> text, Range chunk, bool next_is_s, const Marks& lms) {
  uint64_t later = next_is_s ? 1 : 0;
  for (uint64_t word = divide_up(chunk.end, 64); word-- > chunk.begin / 64;) {
    const Symbol* const symbols = &text[64 * word];
    for (size_t line = 0; line < sizeof(Symbol); ++line)
      prefetch(symbols + chunk.size() + line * kCacheLine / sizeof(Symbol));
    const uint64_t pairs = text.size() - 1 - 64 * word;
    uint64_t equal = true_bits(pairs, [&](size_t at) { return symbols[at] == symbols[at + 1]; });
    uint64_t is_s = true_bits(pairs, [&](size_t at) { return symbols[at] < symbols[at + 1]; });
    // A symbol that equals the next has its type.
    is_s |= equal & later << 63;
    for (unsigned reach = 1; reach < 64; reach *= 2) {
      is_s |= equal & is_s >> reach;
      equal &= equal >> reach;
    }
    later = is_s & 1;
    const bool starts_after_l = word > 0 && symbols[-1] > symbols[0];
    lms.word(word) = is_s & (~is_s << 1 | (starts_after_l ? 1 : 0));
  }
}

// Makes two passes.
template <class Symbol>
Marks find_lms(std::span<const Symbol> text, Sorting& sorting) {
  enum Type : uint8_t { kL, kS, kAsTheNext };
  const uint64_t grain = sorting.grain();
  // Of the first suffix of each chunk.
  std::vector<Type> types(divide_up(text.size(), grain) + 1, kL);
  sorting.for_chunks(text.size(), [&](Range chunk, unsigned /*member*/) {
    const uint64_t last = std::min(chunk.end, text.size() - 1);
    uint64_t at = chunk.begin;
    const auto repeats = [&](uint64_t size) {
      return at + size <= last && std::memcmp(&text[at], &text[at + 1], size * sizeof(Symbol)) == 0;
    };
    while (repeats(64)) at += 64;
    while (repeats(1)) ++at;
    types[chunk.begin / grain] = at == last ? kAsTheNext : text[at] < text[at + 1] ? kS : kL;
  });
  for (size_t chunk = types.size() - 1; chunk-- > 0;) {
    if (types[chunk] == kAsTheNext) types[chunk] = types[chunk + 1];
  }
  Marks lms(text.size(), sorting);
  sorting.for_chunks(text.size(), [&](Range chunk, unsigned /*member*/) {
    with_cpu(sorting.job().cpu(),
             [&] { mark_lms(text, chunk, types[chunk.begin / grain + 1] == kS, lms); });
  });
  lms.finish(sorting);
  return lms;
}

}  // namespace calzone
