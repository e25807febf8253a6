#include "indexes/lz/phrases.hpp"

namespace calzone {

Phrases::Phrases(const Lz78Parse& parse, Bytes text, std::span<const Uint40> ranks, const Job& job)
    : trie_(parse, text, ranks) {
  const uint64_t nodes = trie_.nodes();
  // With the depth of 0 that ends the nodes.
  std::vector<uint64_t> least(nodes / kBlock + 1, UINT64_MAX);
  for (uint64_t node = 0; node <= nodes; ++node)
    least[node / kBlock] = std::min(least[node / kBlock], trie_.depth(node));
  least_depths_ = Minima(std::move(least));

  const unsigned shift = std::max(bits_for(nodes), 17U) - 16;
  Buffer<uint16_t> before_highs(nodes);
  PackedBuilder before_lows(nodes, low_bits(shift));
  Buffer<uint16_t> after_highs(ranks.size());
  const auto link = [&](uint64_t rank, uint64_t node) {
    before_highs[node] = static_cast<uint16_t>(rank >> shift);
    before_lows.set_shared(node, rank & low_bits(shift));
    after_highs[rank] = static_cast<uint16_t>(node >> shift);
  };
  job.for_chunks("linking phrases", ranks.size() - 1, 1 << 16, [&](uint64_t begin, uint64_t end) {
    std::vector<uint64_t> next(end - begin);
    for (uint64_t at = begin; at < end; ++at) next[at - begin] = trie_.node_of(ranks[at + 1]);
    for (uint64_t at = begin; at < end; ++at) {
      before_lows.prefetch(next[std::min(at + 16, end - 1) - begin]);
      link(ranks[at], next[at - begin]);
    }
  });
  // A last phrase that repeats another is that one's last child.
  if (parse.repeated != 0)
    link(ranks.back(), subtrie(trie_.node_of(ranks[parse.repeated])).end - 1);
  before_highs_ = Array<uint16_t>(std::move(before_highs));
  before_lows_ = std::move(before_lows).finish();
  after_highs_ = Array<uint16_t>(std::move(after_highs));
}

}  // namespace calzone
