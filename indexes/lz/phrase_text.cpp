#include "indexes/lz/phrase_text.hpp"

namespace calzone {

class PhraseText::Reading {
 public:
  Reading(const PhraseText& text, const Phrases& phrases)
      : text_(text), phrases_(phrases), trie_(phrases.trie()) {}

  void extract(std::span<const Piece> pieces) {
    for (const Piece& piece : pieces) {
      add_phrase(text_.rest_rank_, {text_.rest_start_, text_.length_}, piece);
      for (Range left = overlap(piece.positions, {0, text_.rest_start_}); !left.empty();) {
        const uint64_t sample = left.begin / text_.step_;
        const uint64_t sampled = std::min((sample + 1) * text_.step_, text_.rest_start_);
        const uint64_t end = std::min(sampled, left.end);
        walks_[walking_++] = {text_.samples_[sample], sampled, {left.begin, end}, &piece};
        left.begin = end;
        while (walking_ == kWalks) step_walks();
      }
    }
    while (walking_ > 0) step_walks();
    while (spelling_ > 0) step_spellings();
  }

 private:
  static constexpr size_t kWalks = 32;
  static constexpr size_t kSpellings = 96;

  // A backward walk through the phrases of a stretch.
  struct Walk {
    uint64_t at;   // the phrase's rank
    uint64_t end;  // the phrase holds the byte before this
    Range stretch;
    const Piece* piece;
  };

  // A climb from a phrase towards the root. Its last `wanted` steps produce the bytes for `out`.
  struct Spelling {
    uint64_t edge;
    uint64_t steps;
    uint64_t wanted;
    uint8_t* out;
    Range keys;
  };

  void add_phrase(uint64_t rank, Range positions, const Piece& piece) {
    const Range wanted = overlap(positions, piece.positions);
    if (wanted.empty()) return;
    // Each byte is a step up the trie.
    if (positions.size() > trie_.nodes()) fail_damaged();
    text_.hints_.prefetch((rank - 1) / kHintStep);
    spellings_[spelling_++] = {rank - 1,
                               positions.end - wanted.begin,
                               wanted.size(),
                               piece.out + (wanted.begin - piece.positions.begin),
                               {}};
    while (spelling_ == kSpellings) step_spellings();
  }

  void step_walks() {
    std::array<uint64_t, kWalks> nodes;
    for (size_t at = 0; at < walking_; ++at) trie_.prefetch_node_of(walks_[at].at);
    for (size_t at = 0; at < walking_; ++at) {
      trie_.prefetch_node(nodes[at] = trie_.node_of(walks_[at].at));
      phrases_.prefetch_rank_before(nodes[at]);
    }
    for (size_t at = walking_; at-- > 0;) {
      Walk& walk = walks_[at];
      const uint64_t start = phrases_.start_rate() > 1 && walk.end < walk.stretch.end
                                 ? walk.end - trie_.depth(nodes[at])
                                 : phrases_.start(nodes[at]);
      const Range positions = {start, start + trie_.depth(nodes[at])};
      if (start >= walk.end || positions.end < walk.end || positions.end > text_.length_)
        fail_damaged();
      // A phrase that starts before the stretch is decoded by the previous walk, if there is one.
      if (start >= walk.stretch.begin || walk.stretch.begin == walk.piece->positions.begin)
        add_phrase(walk.at, positions, *walk.piece);
      walk.at = phrases_.rank_before(nodes[at]);
      walk.end = start;
      if (start <= walk.stretch.begin) walk = walks_[--walking_];
    }
  }

  void step_spellings() {
    const SortedSet& edges = trie_.edges();
    const uint64_t ranks = std::max<uint64_t>(trie_.all().end, 1);
    for (size_t at = 0; at < spelling_; ++at) {
      Spelling& one = spellings_[at];
      one.keys = {text_.hints_[one.edge / kHintStep], text_.hints_[one.edge / kHintStep + 1]};
      edges.prefetch_bucket(one.keys.begin);
      edges.prefetch_rank({one.edge, one.edge});
    }
    size_t kept = 0;
    for (size_t at = 0, all = spelling_; at < all; ++at) {
      Spelling one = spellings_[at];
      const uint64_t key = edges.select(one.edge, one.keys);
      one.edge = key % ranks - 1;
      text_.hints_.prefetch(one.edge / kHintStep);
      // Always writes, which saves a branch. An unwanted byte is later overwritten by the correct
      // byte.
      one.out[std::min(one.steps, one.wanted) - 1] = text_.bytes_[key / ranks];
      --one.steps;
      spellings_[kept] = one;
      kept += one.steps > 0 ? 1 : 0;
    }
    spelling_ = kept;
  }

  const PhraseText& text_;
  const Phrases& phrases_;
  const PhraseTrie& trie_;
  size_t walking_ = 0;
  size_t spelling_ = 0;
  std::array<Walk, kWalks> walks_;
  std::array<Spelling, kSpellings> spellings_;
};

void PhraseText::build(const Lz78Parse& parse, std::span<const Uint40> ranks,
                       const PhraseTrie& trie) {
  rest_start_ = parse.end();
  rest_rank_ = ranks[parse.repeated];

  PackedBuilder samples(divide_up(rest_start_, step_), ranks.size());
  for (uint64_t phrase = 0, sample = 0; sample * step_ < rest_start_; ++sample) {
    while (parse.phrases[phrase].end < std::min((sample + 1) * step_, rest_start_)) ++phrase;
    samples.set(sample, ranks[phrase]);
  }
  samples_ = std::move(samples).finish();

  std::vector<uint64_t> hints;
  const uint64_t edges = trie.edges().size();
  for (uint64_t edge = 0; edges > 0 && edge < edges + kHintStep; edge += kHintStep)
    hints.push_back(trie.edges().select(std::min(edge, edges - 1)));
  hints_ = pack(hints);

  std::vector<uint8_t> bytes;
  for (unsigned byte = 0; byte <= UINT8_MAX; ++byte) {
    if (trie.has_letter(static_cast<uint8_t>(byte))) bytes.push_back(static_cast<uint8_t>(byte));
  }
  bytes_ = Array<uint8_t>::copy_of(bytes);
}

void PhraseText::extract(const Phrases& phrases, CpuLevel cpu,
                         std::span<const Piece> pieces) const {
  with_cpu(cpu, [&] { Reading(*this, phrases).extract(pieces); });
}

}  // namespace calzone
