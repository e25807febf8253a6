#include "src/engine/lz/phrase_trie.hpp"

namespace calzone {

PhraseTrie::PhraseTrie(const Lz78Parse& parse, Bytes text, std::span<const Uint40> ranks,
                       bool keeps_starts) {
  fill_edges(parse, text, ranks);
  const uint64_t phrases = parse.phrases.size();

  // At first this is the size of each subtrie. After a node is placed, it is the preorder number of
  // the node's next child.
  const Buffer<Uint40> next(phrases);
  std::ranges::fill(next, Uint40(1));
  const auto add = [&](uint64_t phrase, uint64_t more) -> uint64_t {
    return std::exchange(next[phrase], Uint40(next[phrase] + more));
  };
  const uint64_t extra = parse.repeated != 0 ? 1 : 0;
  add(parse.repeated, extra);
  uint64_t deepest = 0;
  for (uint64_t phrase = phrases - 1; phrase > 0; --phrase) {
    prefetch(&next[parse.phrases[phrase - std::min(phrase, kFetchedAhead)].parent]);
    add(parse.phrases[phrase].parent, next[phrase]);
    deepest = std::max(deepest, parse.length(phrase));
  }
  depth_bits_ = bits_for(deepest + 1);
  if (depth_bits_ + bits_for(text.size()) > Packed::kMaxWidth) {
    fail(CALZONE_ERROR_LIMIT, "the text has an LZ78 phrase of ", deepest,
         " bytes, which is too long for a text of this size; use another backend");
  }
  PackedBuilder preorder(phrases, phrases);
  const auto entry = [&](uint64_t start, uint64_t depth) {
    return (keeps_starts ? start << depth_bits_ : 0) | depth;
  };
  PackedBuilder nodes(phrases + extra + 1, entry(text.size(), deepest + 1));
  next[0] = Uint40(1);
  for (uint64_t first = 1; first < phrases; first += kFetchedAhead) {
    const uint64_t end = std::min(phrases, first + kFetchedAhead);
    std::array<uint64_t, kFetchedAhead> places;
    for (uint64_t phrase = first; phrase < end; ++phrase) {
      prefetch(&next[parse.phrases[std::min(phrase + kFetchedAhead, phrases - 1)].parent]);
      const uint64_t node = places[phrase - first] =
          add(parse.phrases[phrase].parent, next[phrase]);
      next[phrase] = Uint40(node + 1);
      preorder.prefetch(ranks[phrase]);
      nodes.prefetch(node);
    }
    for (uint64_t phrase = first; phrase < end; ++phrase) {
      preorder.set(ranks[phrase], places[phrase - first]);
      nodes.set(places[phrase - first], entry(parse.start(phrase), parse.length(phrase)));
    }
  }
  if (extra != 0) {
    nodes.set(next[parse.repeated], entry(parse.end(), parse.length(parse.repeated) + 1));
  }
  preorder_ = std::move(preorder).finish();
  nodes_ = std::move(nodes).finish();
}

void PhraseTrie::fill_edges(const Lz78Parse& parse, Bytes text, std::span<const Uint40> ranks) {
  const uint64_t phrases = parse.phrases.size();
  std::array<uint64_t, UINT8_MAX + 1> occurs{};
  for (uint64_t phrase = 1; phrase < phrases; ++phrase)
    ++occurs[text[parse.phrases[phrase].end - 1]];
  Buffer<uint16_t> letters = columns_of(occurs);
  const auto alphabet = occurs.size() - std::ranges::count(occurs, 0);

  // In the reversed order, phrases ascend by their last letter and then by their parent's rank.
  const Buffer<Uint40> parents(phrases);
  for (uint64_t phrase = 1; phrase < phrases; ++phrase) {
    const uint64_t soon = std::min(phrase + kFetchedAhead / 2, phrases - 1);
    prefetch(&ranks[parse.phrases[soon].parent]);
    prefetch(&parents[ranks[soon]]);
    parents[ranks[phrase]] = ranks[parse.phrases[phrase].parent];
  }
  SortedSet::Builder edges(phrases - 1, alphabet * phrases);
  for (uint64_t byte = 0, rank = 1; byte < occurs.size(); ++byte) {
    for (const uint64_t end = rank + occurs[byte]; rank < end; ++rank)
      edges.append(letters[byte] * phrases + parents[rank]);
  }
  edges_ = std::move(edges).finish();
  letters_ = Array<uint16_t>(std::move(letters));
}

}  // namespace calzone
