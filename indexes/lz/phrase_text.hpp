// Extracts text from the trie alone. For each stretch of positions, a sample stores the last phrase
// that starts before the stretch ends. A walk finds the preceding phrases from there, one by one.
// Each phrase is decoded by climbing from its node towards the root. Many walks and climbs are
// interleaved.
#pragma once

#include "indexes/lz/phrases.hpp"
#include "src/engine/backend.hpp"

namespace calzone {

class PhraseText {
 public:
  // Counting also extracts text, so samples exist at every sample rate, and are at most this far
  // apart.
  static constexpr uint64_t kWidestStep = 256;

  explicit PhraseText(Basics basics)
      : length_(basics.length), step_(std::min(basics.sample_rate - 1, kWidestStep - 1) + 1) {}

  void build(const Lz78Parse& parse, std::span<const Uint40> ranks, const PhraseTrie& trie);

  uint64_t length() const { return length_; }

  void extract(const Phrases& phrases, CpuLevel cpu, std::span<const Piece> pieces) const;

  void fields(Fields& field) {
    field("samples", samples_);
    field("hints", hints_);
    field("bytes", bytes_);
    field("rest_start", rest_start_);
    field("rest_rank", rest_rank_);
  }

 private:
  class Reading;

  static constexpr uint64_t kHintStep = 32;

  uint64_t length_;
  uint64_t step_;
  Packed samples_;        // ranks
  Packed hints_;          // the key of every kHintStep-th edge, and of the last
  Array<uint8_t> bytes_;  // of each letter
  // The end of the text, where it repeats a phrase.
  uint64_t rest_start_ = 0;
  uint64_t rest_rank_ = 0;
};

}  // namespace calzone
