#include "tools/bench/tree.hpp"

#include <array>

#include "tools/bench/figures.hpp"
#include "tools/bench/process.hpp"
#include "tools/bench/subject.hpp"
#include "tools/bench/tables.hpp"
#include "tools/bench/targets.hpp"
#include "tools/common/handle.hpp"
#include "tools/common/random.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {
namespace {

namespace fs = std::filesystem;
using tools::check;

class OurTree final : public TreeSubject {
 public:
  explicit OurTree(const std::string& path) : index_(tools::open_loaded(path)) {}

  uint64_t size() const override { return calzone_size(index_.get()); }

  Trail traverse(bool depths) const override {
    const calzone_index* const index = index_.get();
    Trail trail;
    std::vector<calzone_node> above;
    calzone_node node{};
    check(calzone_node_root(index, &node));
    while (true) {
      while (node.to - node.from > 1) {
        uint64_t depth = 0;
        if (depths) check(calzone_node_depth(index, node, &depth));
        trail.add(depth);
        above.push_back(node);
        check(calzone_node_first_child(index, node, &node));
      }
      trail.add(1);
      for (; !above.empty() && above.back().to == node.to; above.pop_back()) node = above.back();
      if (above.empty()) return trail;
      check(calzone_node_next_sibling(index, node, &node));
    }
  }

  Trail follow_links(std::span<const uint64_t> rows, uint64_t most) const override {
    Trail trail;
    for (const uint64_t row : rows) {
      calzone_node node{};
      check(calzone_node_parent(index_.get(), {row, row + 1}, &node));
      for (uint64_t step = 0; step < most && node.from > 0; ++step) {
        check(calzone_node_suffix_link(index_.get(), node, &node));
        trail.add(node.from);
      }
    }
    return trail;
  }

 private:
  tools::Handle index_;
};

// For the peer and for us: the share of the text, and nanoseconds a step of each walk.
using TreeFigures = std::array<std::array<std::optional<double>, 4>, 2>;

TreeFigures measure(uint64_t length, const TreeSubject& peer, const TreeSubject& ours) {
  constexpr size_t kChains = 20'000;
  constexpr uint64_t kMostLinks = 100;
  const std::array trees = {&peer, &ours};
  TreeFigures figures;
  const auto compare = [&](size_t column, const auto& walk) {
    std::array<Trail, 2> trails;
    for (size_t which = 0; which < trees.size(); ++which) {
      const tools::Stopwatch watch;
      trails[which] = walk(*trees[which]);
      keep_best(figures[which][column],
                watch.seconds() * 1e9 / static_cast<double>(trails[which].steps));
    }
    if (trails[0] != trails[1]) fail(CALZONE_ERROR_INTERNAL, "the two suffix trees differ");
  };
  for (size_t which = 0; which < trees.size(); ++which)
    figures[which][0] = static_cast<double>(trees[which]->size()) / static_cast<double>(length);
  compare(1, [](const TreeSubject& tree) { return tree.traverse(false); });
  compare(2, [](const TreeSubject& tree) { return tree.traverse(true); });
  tools::Random random(1);
  for (int round = 0; round < 3; ++round) {
    std::vector<uint64_t> rows(kChains);
    for (uint64_t& row : rows) row = 1 + random.below(length);
    compare(3, [&](const TreeSubject& tree) { return tree.follow_links(rows, kMostLinks); });
  }
  return figures;
}

}  // namespace

std::string tree_report(const fs::path& text, const fs::path& indexes, bool reuse) {
  const std::array<std::string, 2> names = {"cst_sct3", "ssa lcp"};
  const fs::path peer = indexes / names[0];
  const fs::path ours = indexes / names[1];
  if (!is_fresh(peer, text)) record_cost(peer, [&] { return build_peer_tree(text, peer); });
  if (!reuse || !is_fresh(ours, text))
    record_cost(ours, [&] { return calzone_recipe(names[1]).build(text, ours); });
  const TreeFigures figures = measure(fs::file_size(text), *load_peer_tree(peer), OurTree(ours));

  std::string table = table_head(
      "suffix tree", std::array{"size", "traversal", "with depths", "suffix link", "build"});
  for (size_t which = 0; which < names.size(); ++which) {
    std::vector<std::string> cells;
    for (const std::optional<double> figure : figures[which])
      cells.push_back(rounded(figure.value_or(0)));
    cells.push_back(rounded(recorded_cost(indexes / names[which]).seconds));
    table += table_row(which == 0 ? names[0] : concat("`", names[1], "`"), cells);
  }
  const auto ratio = [&](size_t column) {
    return figures[1][column].value_or(0) / figures[0][column].value_or(0);
  };
  std::vector<std::string> cells = {against(ratio(0), "×", kMostTreeSize)};
  for (size_t column = 1; column < figures[0].size(); ++column)
    cells.push_back(against(1 / ratio(column), "×", kLeastTreeSpeed, true));
  cells.emplace_back();
  return concat(table, table_row("ratio", cells), "\n");
}

}  // namespace calzone::bench
