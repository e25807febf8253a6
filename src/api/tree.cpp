// calzone.h: the suffix tree.
#pragma GCC visibility push(default)
#include <calzone.h>
#pragma GCC visibility pop

#include <numeric>

#include "src/api/handles.hpp"
#include "src/search/suffix_tree.hpp"

using namespace calzone;

namespace {

SuffixTree tree_of(const calzone_index* index) {
  return SuffixTree(index_of(index).only_corpus("the suffix tree"));
}

Range checked(const SuffixTree& tree, calzone_node rows, bool may_be_empty = false) {
  if (rows.to > tree.root().end || rows.from >= rows.to + (may_be_empty ? 1 : 0)) {
    fail(CALZONE_ERROR_ARGUMENT, "[", rows.from, ", ", rows.to, ") is not ",
         may_be_empty ? "a range" : "a node", " within the tree's ", tree.root().end, " rows");
  }
  return {rows.from, rows.to};
}

// Sets *result from step(tree, rows of the node).
template <class Step>
int move(const calzone_index* index, calzone_node node, calzone_node* result, Step step) {
  clear_results(result);
  return guarded([&] {
    const SuffixTree tree = tree_of(index);
    const Range rows = std::invoke(step, tree, checked(tree, node));
    *required(result, "the place for the node") = {rows.begin, rows.end};
  });
}

}  // namespace

int calzone_suffix_array(const calzone_index* index, uint64_t from, uint64_t to,
                         uint64_t* positions) {
  return guarded([&] {
    const SuffixTree tree = tree_of(index);
    if (checked(tree, {from, to}, true).empty()) return;
    const std::span<uint64_t> out(required(positions, "positions"), to - from);
    std::iota(out.begin(), out.end(), from);
    tree.to_positions(out);
  });
}

int calzone_inverse_suffix_array(const calzone_index* index, uint64_t position, uint64_t* row) {
  clear_results(row);
  return guarded([&] {
    const SuffixTree tree = tree_of(index);
    if (position > index_of(index).length())
      fail(CALZONE_ERROR_ARGUMENT, "the position ", position, " is past the text's ",
           index_of(index).length(), " bytes");
    *required(row, "row") = tree.row_of(position);
  });
}

int calzone_lcp(const calzone_index* index, uint64_t from, uint64_t to, uint64_t* lengths) {
  return guarded([&] {
    const SuffixTree tree = tree_of(index);
    checked(tree, {from, to}, true);
    for (uint64_t row = from; row < to; ++row)
      required(lengths, "lengths")[row - from] = tree.lcp(row);
  });
}

int calzone_node_root(const calzone_index* index, calzone_node* root) {
  return move(index, {0, 1}, root,
              [](const SuffixTree& tree, Range /*rows*/) { return tree.root(); });
}

int calzone_node_parent(const calzone_index* index, calzone_node node, calzone_node* parent) {
  return move(index, node, parent, &SuffixTree::parent);
}

int calzone_node_first_child(const calzone_index* index, calzone_node node, calzone_node* child) {
  return move(index, node, child,
              [](const SuffixTree& tree, Range rows) { return tree.first_child(rows); });
}

int calzone_node_next_sibling(const calzone_index* index, calzone_node node,
                              calzone_node* sibling) {
  return move(index, node, sibling,
              [](const SuffixTree& tree, Range rows) { return tree.next_sibling(rows); });
}

int calzone_node_child(const calzone_index* index, calzone_node node, uint8_t byte,
                       calzone_node* child) {
  return move(index, node, child,
              [&](const SuffixTree& tree, Range rows) { return tree.child(rows, byte); });
}

int calzone_node_depth(const calzone_index* index, calzone_node node, uint64_t* depth) {
  clear_results(depth);
  return guarded([&] {
    const SuffixTree tree = tree_of(index);
    *required(depth, "depth") = tree.depth(checked(tree, node));
  });
}

int calzone_node_suffix_link(const calzone_index* index, calzone_node node, calzone_node* link) {
  return move(index, node, link, &SuffixTree::suffix_link);
}

int calzone_node_common_ancestor(const calzone_index* index, calzone_node one, calzone_node other,
                                 calzone_node* ancestor) {
  return move(index, one, ancestor, [&](const SuffixTree& tree, Range rows) {
    return tree.ancestor(rows, checked(tree, other));
  });
}

int calzone_find_repeats(const calzone_index* index, uint64_t min_length, calzone_on_repeat receive,
                         void* context) {
  return guarded([&] {
    const SuffixTree tree = tree_of(index);
    required(receive, "receive");
    if (min_length == 0) fail(CALZONE_ERROR_ARGUMENT, "the least length of a repeat is 1, not 0");
    // A caller that stops early does not pay for holding all the repeats.
    for (uint64_t given = 0, most = 128 * kKiB;; most *= 32) {
      const std::vector<SuffixTree::Repeat> found =
          tree.repeats(min_length, most, index_of(index).threads());
      for (; given < found.size(); ++given) {
        const auto [rows, length] = found[given];
        const calzone_repeat repeat = {{rows.begin, rows.end}, length};
        if (receive(context, &repeat) != 0) return;
      }
      if (found.size() < most) return;
    }
  });
}
