// The suffix tree against a plain one, made by sorting the suffixes as strings.
#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "src/api/handles.hpp"
#include "src/query/exact/suffix_tree.hpp"
#include "tests/support/corpora.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

using Rows = std::pair<uint64_t, uint64_t>;
constexpr Rows kNoNode;

class PlainTree {
 public:
  struct Node {
    Rows parent;
    uint64_t depth;
    std::vector<Rows> children;
  };

  // Strings stop at `separator`, unless it is -1.
  PlainTree(std::string text, int separator)
      : text_(std::move(text)), separator_(separator), positions_(text_.size() + 1) {
    std::iota(positions_.begin(), positions_.end(), 0);
    std::ranges::sort(positions_, {},
                      [&](uint64_t at) { return std::string_view(text_).substr(at); });
    grow({0, positions_.size()}, kNoNode);
  }

  const std::vector<uint64_t>& positions() const { return positions_; }
  const std::map<Rows, Node>& nodes() const { return nodes_; }

  std::string_view suffix(uint64_t row) const {
    const std::string_view all = std::string_view(text_).substr(positions_[row]);
    return separator_ < 0 ? all : all.substr(0, all.find(static_cast<char>(separator_)));
  }

  uint64_t shared(uint64_t row, uint64_t other) const {
    return std::ranges::mismatch(suffix(row), suffix(other)).in1 - suffix(row).begin();
  }

  Rows rows_starting(std::string_view start) const {
    const auto start_at = [&](uint64_t at) {
      return std::string_view(text_).substr(at, start.size());
    };
    return {std::ranges::lower_bound(positions_, start, {}, start_at) - positions_.begin(),
            std::ranges::upper_bound(positions_, start, {}, start_at) - positions_.begin()};
  }

  // The nodes whose occurrences do not all follow the same byte, the deepest first.
  std::vector<std::pair<uint64_t, Rows>> repeats(uint64_t least) const {
    std::vector<std::pair<uint64_t, Rows>> found;
    for (const auto& [rows, node] : nodes_) {
      if (node.children.empty() || node.depth < least) continue;
      std::set<int> before;
      for (uint64_t row = rows.first; row < rows.second; ++row)
        before.insert(positions_[row] == 0 ? separator_ : bytes_of(text_)[positions_[row] - 1]);
      if (before.size() > 1 || before.contains(separator_)) found.emplace_back(node.depth, rows);
    }
    std::ranges::stable_sort(found, {}, [](const auto& one) { return ~one.first; });
    return found;
  }

 private:
  void grow(Rows rows, Rows parent) {
    Node& node = nodes_[rows] = {parent, shared(rows.first, rows.second - 1), {}};
    if (rows.second - rows.first == 1) return;
    for (uint64_t first = rows.first, row = first + 1; row <= rows.second; ++row) {
      if (row < rows.second && shared(row - 1, row) > node.depth) continue;
      grow(node.children.emplace_back(std::exchange(first, row), row), rows);
    }
  }

  std::string text_;
  int separator_;
  std::vector<uint64_t> positions_;
  std::map<Rows, Node> nodes_;
};

calzone_node node_of(Rows rows) { return {rows.first, rows.second}; }

template <class Call, class... More>
Rows moved(Call call, const Handle& index, Rows from, More... more) {
  calzone_node to = {7, 7};
  EXPECT_OK(call(index.get(), node_of(from), more..., &to));
  return {to.from, to.to};
}

void check_arrays(const Handle& index, const PlainTree& plain) {
  const uint64_t rows = plain.positions().size();
  std::vector<uint64_t> values(rows);
  EXPECT_OK(calzone_suffix_array(index.get(), 0, rows, values.data()));
  EXPECT_EQ(values, plain.positions());
  EXPECT_OK(calzone_lcp(index.get(), 0, rows, values.data()));
  for (uint64_t row = 0; row < rows; ++row) {
    EXPECT_EQ(values[row], row == 0 ? 0 : plain.shared(row - 1, row));
    EXPECT_OK(calzone_inverse_suffix_array(index.get(), plain.positions()[row], &values[row]));
    EXPECT_EQ(values[row], row);
  }
}

void check_children(const Handle& index, const PlainTree& plain, Rows rows, Random& random) {
  const PlainTree::Node& node = plain.nodes().at(rows);
  std::vector<Rows> children;
  for (Rows child = moved(calzone_node_first_child, index, rows); child != kNoNode;
       child = moved(calzone_node_next_sibling, index, child))
    children.push_back(child);
  EXPECT_EQ(children, node.children);

  std::map<uint8_t, Rows> by_byte = {{0, kNoNode}, {random.below(256), kNoNode}};
  for (const Rows& child : children) {
    const Bytes suffix = bytes_of(plain.suffix(child.first));
    if (suffix.size() > node.depth) by_byte[suffix[node.depth]] = child;
  }
  for (const auto& [byte, child] : by_byte)
    EXPECT_EQ(moved(calzone_node_child, index, rows, byte), child);
}

void check_nodes(const Handle& index, const PlainTree& plain) {
  const std::vector<uint64_t>& positions = plain.positions();
  Random random(positions.size());
  calzone_node root{};
  EXPECT_OK(calzone_node_root(index.get(), &root));
  EXPECT(root.from == 0 && root.to == positions.size());
  for (const auto& [rows, node] : plain.nodes()) {
    EXPECT_EQ(moved(calzone_node_parent, index, rows), node.parent);
    check_children(index, plain, rows, random);
    uint64_t depth = 0;
    EXPECT_OK(calzone_node_depth(index.get(), node_of(rows), &depth));
    EXPECT_EQ(depth, node.depth);

    const Rows link = moved(calzone_node_suffix_link, index, rows);
    if (depth == 0) {
      EXPECT_EQ(link, kNoNode);
    } else if (node.children.empty()) {
      EXPECT(link.second == link.first + 1 && positions[link.first] == positions[rows.first] + 1);
    } else {
      EXPECT_EQ(link, plain.rows_starting(plain.suffix(rows.first).substr(1, depth - 1)));
    }

    const uint64_t row = (rows.first + random.below(1 << random.below(12))) % positions.size();
    Rows above = rows;
    while (row < above.first || row >= above.second) above = plain.nodes().at(above).parent;
    EXPECT_EQ(moved(calzone_node_common_ancestor, index, rows, node_of({row, row + 1})), above);
  }
}

void check_repeats(const Handle& index, const PlainTree& plain) {
  using Repeats = std::vector<std::pair<uint64_t, Rows>>;
  const auto receive = [](void* all, const calzone_repeat* repeat) {
    static_cast<Repeats*>(all)->emplace_back(repeat->length,
                                             Rows{repeat->node.from, repeat->node.to});
    return 0;
  };
  for (const uint64_t least : {1, 5, 256}) {
    Repeats found;
    EXPECT_OK(calzone_find_repeats(index.get(), least, receive, &found));
    EXPECT_EQ(found, plain.repeats(least));
    for (const size_t most : {1, 7}) {
      Repeats longest;
      for (const auto& [rows, length] :
           SuffixTree(index_of(index.get()).only_corpus("the tree")).repeats(least, most, 1))
        longest.emplace_back(length, Rows{rows.begin, rows.end});
      EXPECT(std::ranges::equal(longest, std::span(found).first(std::min(most, found.size()))));
    }
  }
}

void check_tree(const Handle& built) {
  EXPECT_OK(calzone_save(built.get(), "index"));
  const Handle index = open("index");
  const std::string text = text_of(index, 0, UINT64_MAX);
  const PlainTree plain(text, calzone_documents(index.get()) > 0 ? bytes_of(text).back() : -1);
  check_arrays(index, plain);
  check_nodes(index, plain);
  check_repeats(index, plain);
}

TEST_EACH(every_fixed_bwt_serves_a_tree, modes().size()) {
  const std::string options = modes()[run] + " lcp samplerate=5";
  if (!has_fixed_bwt(modes()[run])) {
    EXPECT_THROWS("the option lcp needs", build("text", options));
    return;
  }
  for (const std::string& text : {std::string(), std::string("mississippi"), prose(600)})
    check_tree(build(text, options));
  check_tree(build_documents({"abab", "", "abab", "bab", prose(100)}, options));
}

TEST(the_tree_of_hard_texts) {
  for (const std::string& text :
       {std::string(1, '\0'), repeated("a", 700), fibonacci_word(1597), versions(700, 4),
        random_text(all_bytes(), 3000), genome(9000), repeated(prose(280), 1500)}) {
    note(text.substr(0, 20));
    check_tree(build(text, "lcp samplerate=16"));
  }
  check_tree(
      build_documents({prose(700), prose(700), "", prose(300), std::string(3, '\0')}, "lcp"));
}

TEST(misuse_of_the_tree_is_named) {
  calzone_node node{};
  uint64_t number = 0;
  EXPECT_FAILS(calzone_node_root(build("text").get(), &node), CALZONE_ERROR_UNSUPPORTED, "lcp");
  const Handle index = build("text", "lcp");
  EXPECT_HAS(calzone_options(index.get()), " lcp");
  for (const Rows& rows : {kNoNode, Rows{3, 2}, Rows{0, 6}})
    EXPECT_FAILS(calzone_node_parent(index.get(), node_of(rows), &node), CALZONE_ERROR_ARGUMENT,
                 "not a node");
  EXPECT_FAILS(calzone_inverse_suffix_array(index.get(), 5, &number), CALZONE_ERROR_ARGUMENT,
               "past the text");
  EXPECT_THROWS("samplerate=0", build("text", "lcp samplerate=0"));
  EXPECT_THROWS("the option `memory`", build("text", "lcp memory=1G"));
}

}  // namespace
}  // namespace calzone::test
