// The trie of an LZ78 parse. It finds the phrases that end with a string, and the phrases that
// extend those.
//
// The rank of a phrase is its position in the sorted order of the reversed phrases, so the phrases
// with a common suffix form a range of ranks. In that order, phrases sort by their last byte and
// then by their parent's rank. The sorted set of those pairs therefore maps the range of a string
// to the range of that string plus one byte, as in backward search. The nodes are stored in
// preorder with their depths, so one scan lists a subtrie.
#pragma once

#include <array>

#include "src/engine/hit_writer.hpp"
#include "src/engine/lz/parse.hpp"
#include "src/succinct/sorted_set.hpp"
#include "src/succinct/symbols.hpp"

namespace calzone {

class PhraseTrie {
 public:
  PhraseTrie() = default;
  // `ranks` is the inverse of the order from sort_reversed.
  // Without `keeps_starts`, every node's start reads as 0.
  PhraseTrie(const Lz78Parse& parse, Bytes text, std::span<const Uint40> ranks,
             bool keeps_starts = true);

  // The ranks of the phrases that end with the empty string.
  Range all() const { return {0, preorder_.size()}; }

  // Maps the ranks of the phrases that end with a string to the ranks of the phrases that end with
  // that string followed by `byte`.
  Range extend(Range ranks, uint8_t byte) const {
    if (!has_letter(byte)) return {};
    const std::array keys = {key(ranks.begin, byte), key(ranks.end, byte)};
    const std::array buckets = {edges_.bucket(keys[0]), edges_.bucket(keys[1])};
    edges_.prefetch_rank(buckets[1]);
    return {1 + edges_.rank(keys[0], buckets[0]),
            std::min(1 + edges_.rank(keys[1], buckets[1]), preorder_.size())};
  }

  // The edge into the phrase of rank r is member r - 1, and its key is letter * phrases + the
  // parent's rank.
  const SortedSet& edges() const { return edges_; }
  uint64_t key(uint64_t rank, uint8_t byte) const {
    return letters_[byte] * preorder_.size() + rank;
  }
  bool has_letter(uint8_t byte) const { return letters_[byte] != kAbsentColumn; }

  // The root is node 0.
  uint64_t nodes() const { return nodes_.size() - 1; }
  uint64_t node_of(uint64_t rank) const { return preorder_[rank]; }
  void prefetch_node_of(uint64_t rank) const { preorder_.prefetch(rank); }
  uint64_t start(uint64_t node) const { return start_of(nodes_[node]); }
  uint64_t depth(uint64_t node) const { return depth_of(nodes_[node]); }
  void prefetch_node(uint64_t node) const { nodes_.prefetch(node); }

  // Replaces each rank by its node, which it starts to fetch.
  void to_nodes(std::span<uint64_t> ranks) const {
    for (uint64_t& rank : ranks) rank = preorder_[rank];
    for (const uint64_t node : ranks) nodes_.prefetch(node);
  }

  // Replaces each rank by the position at which that phrase ends.
  void to_ends(std::span<uint64_t> ranks) const {
    for (const uint64_t rank : ranks) preorder_.prefetch(rank);
    to_nodes(ranks);
    for (uint64_t& node : ranks) node = start_of(nodes_[node]) + depth_of(nodes_[node]);
  }

  // Reports the occurrences that lie within one phrase. `ranks` are the phrases that end with the
  // pattern. Every phrase that extends one of those has the pattern at the same offset. Returns
  // false if the writer stopped early.
  template <class Writer>
  [[gnu::always_inline]] bool report_within(Range ranks, uint64_t pattern_length,
                                            Writer& writer) const {
    std::array<uint64_t, 64> batch;
    const Packed::Reader nodes = nodes_.reader();
    const uint64_t depth_bits = depth_bits_;
    while (!ranks.empty()) {
      const auto roots = std::span(batch).first(std::min(batch.size(), ranks.size()));
      for (uint64_t& root : roots) root = ranks.begin++;
      to_nodes(roots);
      for (uint64_t node : roots) {
        uint64_t entry = nodes[node];
        const uint64_t depth = entry & low_bits(depth_bits);
        do {
          if (!writer.put((entry >> depth_bits) + depth - pattern_length)) return false;
          entry = nodes[++node];
        } while ((entry & low_bits(depth_bits)) > depth);
      }
    }
    return true;
  }

  void fields(Fields& field) {
    field("letters", letters_);
    field("edges", edges_);
    field("preorder", preorder_);
    field("depth_bits", depth_bits_);
    field("nodes", nodes_);
    field.require(depth_bits_ < 64, "depth_bits");
  }

 private:
  void fill_edges(const Lz78Parse& parse, Bytes text, std::span<const Uint40> ranks);

  uint64_t depth_of(uint64_t entry) const { return entry & low_bits(depth_bits_); }
  uint64_t start_of(uint64_t entry) const { return entry >> depth_bits_; }

  Array<uint16_t> letters_;  // each byte's number among those that end a phrase, or kAbsentColumn
  SortedSet edges_;
  Packed preorder_;  // by rank
  uint64_t depth_bits_ = 0;
  // For each node, its start in the text (high bits) and its depth (low bits). An incomplete last
  // phrase is stored as a child of the phrase that it repeats. A depth of 0 ends the list.
  Packed nodes_;
};

}  // namespace calzone
