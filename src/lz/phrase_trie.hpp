// The trie of an LZ78 parse, for finding the phrases that end with a string, and those that extend
// them.
//
// A phrase's rank is its place in the order of the reversed phrases, so those that end alike are a
// range. In that order a phrase sorts by its last byte and then by its parent's rank, and so the
// set of those pairs takes the range for a string to the range for one byte more, as backward
// search does. The nodes lie in preorder with their depths, so a subtrie is one scan.
#pragma once

#include <array>

#include "src/backend/hit_writer.hpp"
#include "src/lz/parse.hpp"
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

  // From the ranks of those that end with a string, to those that end with it and then `byte`.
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

  // The occurrences that lie within one phrase, given the ranks of the phrases that end with the
  // pattern: each extension of such a phrase has the pattern at the same offset. False if stopped.
  template <class Writer>
  [[gnu::always_inline]] bool report_within(Range ranks, uint64_t pattern_length,
                                            Writer& writer) const {
    std::array<uint64_t, 64> batch;
    while (!ranks.empty()) {
      const auto roots = std::span(batch).first(std::min(batch.size(), ranks.size()));
      for (uint64_t& root : roots) root = ranks.begin++;
      to_nodes(roots);
      for (uint64_t node : roots) {
        uint64_t entry = nodes_[node];
        const uint64_t depth = depth_of(entry);
        do {
          if (!writer.put(start_of(entry) + depth - pattern_length)) return false;
          entry = nodes_[++node];
        } while (depth_of(entry) > depth);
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
  // Each node's start in the text, above its depth. A last phrase that repeats another lies below
  // that one as if it were longer. A depth of 0 ends the list.
  Packed nodes_;
};

}  // namespace calzone
