#include "src/lz/phrase_trie.hpp"

namespace calzone {

PhraseTrie::PhraseTrie(const Lz78Parse& parse, Bytes text, std::span<const uint64_t> order,
                       std::span<const uint64_t> ranks) {
  fill_edges(parse, text, order, ranks);
  const uint64_t phrases = parse.phrases.size();

  // First the size of each subtrie; then, once a node has its place, that of its next child.
  std::vector<uint64_t> next(phrases, 1);
  const uint64_t extra = parse.repeated != 0 ? 1 : 0;
  next[parse.repeated] += extra;
  uint64_t deepest = 0;
  for (uint64_t phrase = phrases - 1; phrase > 0; --phrase) {
    next[parse.phrases[phrase].parent] += next[phrase];
    deepest = std::max(deepest, parse.length(phrase));
  }
  depth_bits_ = bits_for(deepest + 1);
  if (depth_bits_ + bits_for(text.size()) > Packed::kMaxWidth) {
    fail(CALZONE_ERROR_LIMIT, "a text this long cannot have a phrase of ", deepest, " bytes");
  }
  PackedBuilder preorder(phrases, phrases);
  PackedBuilder nodes(phrases + extra + 1, text.size() << depth_bits_ | (deepest + 1));
  next[0] = 1;
  for (uint64_t phrase = 1; phrase < phrases; ++phrase) {
    uint64_t& sibling = next[parse.phrases[phrase].parent];
    const uint64_t node = std::exchange(sibling, sibling + next[phrase]);
    next[phrase] = node + 1;
    preorder.set(ranks[phrase], node);
    nodes.set(node, parse.start(phrase) << depth_bits_ | parse.length(phrase));
  }
  if (extra != 0) {
    nodes.set(next[parse.repeated],
              parse.phrases.back().end << depth_bits_ | (parse.length(parse.repeated) + 1));
  }
  preorder_ = std::move(preorder).finish();
  nodes_ = std::move(nodes).finish();
}

void PhraseTrie::fill_edges(const Lz78Parse& parse, Bytes text, std::span<const uint64_t> order,
                            std::span<const uint64_t> ranks) {
  const uint64_t phrases = parse.phrases.size();
  std::array<uint64_t, UINT8_MAX + 1> occurs{};
  for (uint64_t phrase = 1; phrase < phrases; ++phrase)
    occurs[text[parse.phrases[phrase].end - 1]] = 1;
  Buffer<uint16_t> letters = columns_of(occurs);
  const auto alphabet = static_cast<uint64_t>(std::ranges::count(occurs, 1));

  std::vector<uint64_t> keys(phrases);
  for (uint64_t phrase = 1; phrase < phrases; ++phrase) {
    const auto [end, parent] = parse.phrases[phrase];
    keys[phrase] = letters[text[end - 1]] * phrases + ranks[parent];
  }
  SortedSet::Builder edges(phrases - 1, alphabet * phrases);
  for (const uint64_t phrase : order.subspan(1)) edges.append(keys[phrase]);
  edges_ = std::move(edges).finish();
  letters_ = Array<uint16_t>(std::move(letters));
}

}  // namespace calzone
