#include "indexes/lz/phrases.hpp"

#include "src/base/lanes.hpp"

namespace calzone {

Phrases::Phrases(const Lz78Parse& parse, Bytes text, std::span<const Uint40> ranks,
                 uint64_t start_rate, const Job& job)
    : trie_(parse, text, ranks, start_rate == 1), start_rate_(start_rate) {
  if (start_rate > 1) keep_starts(parse, ranks);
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

void Phrases::keep_starts(const Lz78Parse& parse, std::span<const Uint40> ranks) {
  std::vector<std::pair<uint64_t, uint64_t>> kept;
  for (uint64_t phrase = 1; phrase < ranks.size(); phrase += start_rate_)
    kept.emplace_back(trie_.node_of(ranks[phrase]), parse.start(phrase));
  std::ranges::sort(kept);
  std::vector<uint64_t> values(kept.size());
  std::ranges::transform(kept, values.begin(), [](auto one) { return one.first; });
  with_start_ = EliasFano(values, trie_.nodes());
  std::ranges::transform(kept, values.begin(), [](auto one) { return one.second; });
  starts_ = pack(values);
}

// Goes back through the text, a phrase at a time, and adds up the lengths.
void Phrases::walk_to_starts(std::span<uint64_t> nodes) const {
  Lanes<uint64_t> reached;
  LaneList going;
  for (size_t lane = 0; lane < nodes.size(); ++lane) {
    reached[lane] = std::exchange(nodes[lane], 0);
    going.add(lane);
  }
  for (uint64_t steps = 0; !going.empty(); ++steps) {
    if (steps > start_rate_) fail_damaged();
    for (const size_t lane : going) prefetch_rank_before(reached[lane]);
    going.keep_if([&](size_t lane) {
      const auto [index, has_start] = with_start_.find(reached[lane]);
      if (has_start) nodes[lane] += starts_[index];
      return !has_start;
    });
    for (const size_t lane : going)
      trie_.prefetch_node_of(reached[lane] = rank_before(reached[lane]));
    for (const size_t lane : going)
      trie_.prefetch_node(reached[lane] = trie_.node_of(reached[lane]));
    for (const size_t lane : going) nodes[lane] += trie_.depth(reached[lane]);
  }
}

}  // namespace calzone
