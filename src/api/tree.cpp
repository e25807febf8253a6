// The calls for BWT rows and the suffix tree.
#include <numeric>

#include "src/api/handles.hpp"
#include "src/query/exact/rows.hpp"
#include "src/query/exact/suffix_tree.hpp"
#include "src/query/spelled.hpp"

using namespace calzone;

namespace {

SuffixTree tree_of(const calzone_index* index, uint64_t steps = 1) {
  return SuffixTree(index_of(index).only_corpus("the suffix tree").expect({steps}));
}

RowSteps steps_of(const calzone_index* index) {
  return RowSteps(index_of(index).only_corpus("a query on rows").expect({1}));
}

Range checked(uint64_t all, calzone_node rows, bool may_be_empty) {
  if (rows.to > all || rows.from > rows.to || (rows.from == rows.to && !may_be_empty)) {
    fail(CALZONE_ERROR_ARGUMENT, "[", rows.from, ", ", rows.to, ") is not ",
         may_be_empty ? "a range" : "a node", " within the index's ", all, " rows");
  }
  return {rows.from, rows.to};
}

Range checked(const SuffixTree& tree, calzone_node rows, bool may_be_empty = false) {
  return checked(tree.root().end, rows, may_be_empty);
}

// Checks the row, and sets *result from step(steps).
template <class Result, class Step>
int step_from(const calzone_index* index, uint64_t row, Result* result, Step step) {
  clear_results(result);
  return guarded([&] {
    const RowSteps steps = steps_of(index);
    if (row >= steps.rows())
      fail(CALZONE_ERROR_ARGUMENT, "the row ", row, " is past the index's ", steps.rows(), " rows");
    *required(result, "the place for the result") = step(steps);
  });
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

int calzone_find_rows(const calzone_index* index, const uint8_t* pattern, size_t length,
                      calzone_node* rows) {
  return step_from(index, 0, rows, [&](const RowSteps& steps) {
    const Range found =
        steps.find(Spelled(index_of(index), span_of(pattern, length, "pattern"))[0]);
    return calzone_node{found.begin, found.end};
  });
}

int calzone_bwt_at(const calzone_index* index, uint64_t row, int* byte) {
  return step_from(index, row, byte, [&](const RowSteps& steps) {
    const std::optional<uint8_t> before = steps.lf(row).byte;
    return before ? int{*before} : -1;
  });
}

int calzone_bwt_rank(const calzone_index* index, uint8_t byte, uint64_t row, uint64_t* rank) {
  return step_from(index, 0, rank, [&](const RowSteps& steps) {
    return steps.extend(checked(steps.rows(), {0, row}, true), byte).size();
  });
}

int calzone_lf(const calzone_index* index, uint64_t row, uint64_t* longer) {
  return step_from(index, row, longer, [&](const RowSteps& steps) { return steps.lf(row).row; });
}

int calzone_psi(const calzone_index* index, uint64_t row, uint64_t* shorter) {
  return step_from(index, row, shorter, [&](const RowSteps& steps) { return steps.psi(row); });
}

int calzone_weiner_link(const calzone_index* index, calzone_node rows, uint8_t byte,
                        calzone_node* link) {
  return step_from(index, 0, link, [&](const RowSteps& steps) {
    const Range found = steps.extend(checked(steps.rows(), rows, true), byte);
    return calzone_node{found.begin, found.end};
  });
}

int calzone_suffix_array(const calzone_index* index, uint64_t from, uint64_t to,
                         uint64_t* positions) {
  return guarded([&] {
    const RowSteps steps = steps_of(index);
    if (checked(steps.rows(), {from, to}, true).empty()) return;
    const std::span<uint64_t> out(required(positions, "positions"), to - from);
    std::iota(out.begin(), out.end(), from);
    steps.to_positions(out);
  });
}

int calzone_inverse_suffix_array(const calzone_index* index, uint64_t position, uint64_t* row) {
  clear_results(row);
  return guarded([&] {
    const RowSteps steps = steps_of(index);
    if (position > index_of(index).length())
      fail(CALZONE_ERROR_ARGUMENT, "the position ", position, " is past the text's ",
           index_of(index).length(), " bytes");
    *required(row, "row") = steps.row_of(position);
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
    const SuffixTree tree = tree_of(index, index_of(index).length());
    required(receive, "receive");
    if (min_length == 0)
      fail(CALZONE_ERROR_ARGUMENT, "the minimum length of a repeat must be at least 1, not 0");
    // Repeats are found in growing batches, so a caller that stops early never stores them all.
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
