// The LZ78 phrases of Navarro's LZ-index (2004). It stores the trie, the order of the reversed
// phrases, and links between the two for phrases that are adjacent in the text.
#pragma once

#include "src/base/options.hpp"
#include "src/base/vectors.hpp"
#include "src/engine/lz/phrase_trie.hpp"
#include "src/succinct/elias_fano.hpp"
#include "src/succinct/minima.hpp"

namespace calzone {

class Phrases {
 public:
  // The text position is stored for one phrase in this many.
  static constexpr OptionSpec kStartRate = number_option("startrate", 1, 256);
  static constexpr size_t kMostAtOnce = 64;

  Phrases() = default;
  Phrases(const Lz78Parse& parse, Bytes text, std::span<const Uint40> ranks, uint64_t start_rate,
          const Job& job);

  const PhraseTrie& trie() const { return trie_; }
  uint64_t start_rate() const { return start_rate_; }

  // Replaces up to kMostAtOnce nodes by the positions at which their phrases start.
  void to_starts(std::span<uint64_t> nodes) const {
    if (start_rate_ > 1) return walk_to_starts(nodes);
    for (uint64_t& node : nodes) node = trie_.start(node);
  }
  uint64_t start(uint64_t node) const {
    to_starts({&node, 1});
    return node;
  }

  // The nodes of the phrases that start with a node's own.
  Range subtrie(uint64_t node) const {
    const uint64_t depth = trie_.depth(node);
    uint64_t end = node + 1;
    while (end % kBlock != 0 && trie_.depth(end) > depth) ++end;
    if (end % kBlock == 0) {
      end = std::min(least_depths_.next_below(end / kBlock, depth + 1), trie_.nodes()) * kBlock;
      while (end % kBlock != kBlock - 1 && trie_.depth(end) > depth) ++end;
    }
    return {node, std::min(end, trie_.nodes())};
  }

  // The rank of the phrase that comes before a node's in the text.
  uint64_t rank_before(uint64_t node) const {
    return uint64_t{before_highs_[node]} << shift() | before_lows_[node];
  }
  void prefetch_rank_before(uint64_t node) const {
    before_highs_.prefetch(node);
    before_lows_.prefetch(node);
  }

  // Finds each pair of adjacent phrases whose first is in `ranks` and whose second is in `nodes`.
  // It scans the shorter range. Each pair is reported once, either by the first phrase's rank or by
  // the second phrase's node. Returns false if a visit returned false.
  template <class VisitRank, class VisitNode>
  bool for_each_pair(Range ranks, Range nodes, VisitRank visit_rank, VisitNode visit_node) const {
    const Range highs = {ranks.begin >> shift(), ((ranks.end - 1) >> shift()) + 1};
    const auto scan_nodes = [&](Range some) {
      return scan(before_highs_, some, highs, [&](uint64_t node) {
        const uint64_t high = before_highs_[node];
        const bool is_sure = high != highs.begin && high != highs.end - 1;
        return (!is_sure && rank_before(node) - ranks.begin >= ranks.size()) || visit_node(node);
      });
    };
    const Range whole = {divide_up(nodes.begin, uint64_t{1} << shift()), nodes.end >> shift()};
    if (whole.size() << shift() <= ranks.size()) return scan_nodes(nodes);
    return scan(after_highs_, ranks, whole, visit_rank) &&
           scan_nodes({nodes.begin, whole.begin << shift()}) &&
           scan_nodes({whole.end << shift(), nodes.end});
  }

  void fields(Fields& field) {
    field("trie", trie_);
    field("least_depths", least_depths_);
    field("before_highs", before_highs_);
    field("before_lows", before_lows_);
    field("after_highs", after_highs_);
    field.optional("start_rate", start_rate_, 1);
    field.require(start_rate_ >= kStartRate.least && start_rate_ <= kStartRate.most, "start_rate");
    if (start_rate_ == 1) return;
    field("kept", with_start_);
    field("starts", starts_);
  }

 private:
  static constexpr uint64_t kBlock = 32;

  unsigned shift() const { return before_lows_.width(); }

  void keep_starts(const Lz78Parse& parse, std::span<const Uint40> ranks);
  void walk_to_starts(std::span<uint64_t> nodes) const;

  // Visits the places within `range` whose values are among `wanted`, which is not empty.
  template <class Visit>
  static bool scan(const Array<uint16_t>& values, Range range, Range wanted, Visit visit) {
    constexpr uint64_t kLanes = sizeof(Shorts) / sizeof(uint16_t);
    constexpr uint64_t kAtOnce = 4 * kLanes;
    const auto least = static_cast<uint16_t>(wanted.begin);
    const auto span = static_cast<uint16_t>(wanted.size() - 1);
    range.end = std::min(range.end, values.size());
    for (uint64_t first = range.begin; first < range.end; first += kAtOnce) {
      std::array<uint16_t, kAtOnce> room;
      const uint16_t* const from = values.few(first, room);
      uint64_t found = 0;
      for (uint64_t lane = 0; lane < kAtOnce; lane += kLanes)
        found |= uint64_t{true_bytes(load_unaligned<Shorts>(from + lane) - least <= span)}
                 << (2 * lane);
      for (found &= 0x5555555555555555; found != 0; found &= found - 1) {
        const uint64_t at = first + lowest_one(found) / 2;
        if (at < range.end && !visit(at)) return false;
      }
    }
    return true;
  }

  PhraseTrie trie_;
  Minima least_depths_;  // of each kBlock nodes
  // For each node, the rank of the preceding phrase, split into high and low bits. A scan reads
  // only the high bits.
  Array<uint16_t> before_highs_;
  Packed before_lows_;
  // For each rank, the high bits of the following phrase's node. It is 0 for the text's last
  // phrase.
  Array<uint16_t> after_highs_;
  // At a rate of 1, the trie stores every phrase's start. At other rates, `starts_` stores the
  // starts of the nodes in `with_start_`.
  uint64_t start_rate_ = 1;
  EliasFano with_start_;
  Packed starts_;
};

}  // namespace calzone
