// A text as a sequence of phrases. See cuts.hpp.
#pragma once

#include <optional>
#include <vector>

#include "src/construct/parse/cuts.hpp"

namespace calzone {

struct Parse {
  // The distinct phrases, end to end. The text's last phrase is the last of them, and occurs once.
  std::vector<uint8_t> bytes;
  std::vector<uint32_t> starts = {0};  // of each phrase, and past the last
  std::vector<uint32_t> sequence;

  uint32_t phrases() const { return static_cast<uint32_t>(starts.size() - 1); }
  Bytes phrase(uint32_t number) const {
    return Bytes(bytes).subspan(starts[number], starts[number + 1] - starts[number]);
  }
  // A phrase owns the positions before the next one starts.
  uint32_t owned(uint32_t number) const {
    return starts[number + 1] - starts[number] -
           (number + 1 < phrases() ? uint32_t{kParseWindow} : 0);
  }
};

// Reads the text once, on all threads. Returns nothing as soon as sorting the parse would need more
// than `most_memory` bytes. The text is not empty.
std::optional<Parse> parse_text(const TextSource& text, uint64_t most_memory, const Job& job);

// Renumbers the phrases in the order of their reversals, but for the last. Returns for each how
// many owned positions at its end have the same suffixes in the phrase before it.
std::vector<uint32_t> order_by_endings(Parse& parse, const Job& job);

}  // namespace calzone
