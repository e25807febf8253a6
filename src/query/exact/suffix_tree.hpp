// A suffix tree whose nodes are ranges of rows. The topology is not stored; it is derived by
// searching the LCP values (Fischer, Makinen and Navarro, 2009). An empty range means "no node".
#pragma once

#include "src/collection/corpus.hpp"

namespace calzone {

class SuffixTree {
 public:
  struct Repeat {
    Range rows;
    uint64_t length;
  };

  // Fails if the corpus was built without the option lcp.
  explicit SuffixTree(const Corpus& corpus)
      : corpus_(corpus),
        parts_(corpus.tree() != nullptr ? *corpus.tree() : refuse()),
        rows_(corpus.length() + 1) {}

  uint64_t lcp(uint64_t row) const { return parts_.lcp[row]; }

  Range root() const { return {0, rows_}; }

  Range parent(Range node) const {
    return node == root() ? Range()
                          : enclosing(node.begin, std::max(lcp(node.begin), lcp(node.end)));
  }

  Range first_child(Range node) const {
    if (node.size() == 1) return {};
    return {node.begin, end_of(node.begin, inner_depth(node) + 1)};
  }

  Range next_sibling(Range node) const {
    const uint64_t shared = lcp(node.end);
    if (node.end == rows_ || lcp(node.begin) > shared) return {};
    return {node.end, end_of(node.end, shared + 1)};
  }

  Range child(Range node, uint8_t byte) const;
  uint64_t depth(Range node) const {
    return node.size() > 1 ? inner_depth(node) : suffix_of(node.begin).size();
  }
  Range suffix_link(Range node) const;
  Range ancestor(Range one, Range other) const;

  // Returns the `most` longest maximal repeats, sorted by descending length and then by row.
  std::vector<Repeat> repeats(uint64_t least_length, uint64_t most, unsigned threads) const;

 private:
  [[noreturn]] static const TreeParts& refuse();

  const Stepper& bwt() const { return *corpus_.engine().stepper(); }

  uint64_t inner_depth(Range node) const { return parts_.lcp.least({node.begin + 1, node.end}); }

  // Returns the end of the range of rows that share `depth` bytes with `row`.
  uint64_t end_of(uint64_t row, uint64_t depth) const {
    return std::min(parts_.lcp.next_below(row + 1, depth), rows_);
  }
  Range enclosing(uint64_t row, uint64_t depth) const {
    return depth == 0
               ? root()
               : Range{std::min(parts_.lcp.previous_below(row, depth), row), end_of(row, depth)};
  }

  // Returns at least the `most` longest repeats within the rows, in any order.
  std::vector<Repeat> repeats_within(Range rows, uint64_t least_length, uint64_t most) const;
  uint64_t position_of(uint64_t row) const;
  // Returns the positions of a row's suffix, up to the end of its document.
  Range suffix_of(uint64_t row) const;
  // Returns a row's BWT byte, or nothing at the start of a document. `likely` is tried first.
  std::optional<uint8_t> byte_before(uint64_t row, std::optional<uint8_t> likely) const;

  const Corpus& corpus_;
  const TreeParts& parts_;
  uint64_t rows_;
};

}  // namespace calzone
