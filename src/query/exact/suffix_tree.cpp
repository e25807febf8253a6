#include "src/query/exact/suffix_tree.hpp"

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/base/in_order.hpp"
#include "src/query/exact/rows.hpp"

namespace calzone {
namespace {

constexpr auto order_of = [](const SuffixTree::Repeat& one) {
  return std::pair(~one.length, one.rows.begin);
};

}  // namespace

const TreeParts& SuffixTree::refuse() {
  fail(CALZONE_ERROR_UNSUPPORTED, "this index has no suffix tree: build it with the option lcp");
}

uint64_t SuffixTree::position_of(uint64_t row) const {
  RowSteps(corpus_).to_positions({&row, 1});
  if (row >= rows_) fail_damaged();
  return row;
}

Range SuffixTree::suffix_of(uint64_t row) const {
  const uint64_t position = position_of(row);
  return {position,
          position == corpus_.length() ? position : corpus_.document_around(position).end};
}

// A binary search over the children. Each probe reads one byte of the text.
Range SuffixTree::child(Range node, uint8_t byte) const {
  if (node.size() == 1 || byte == corpus_.separator()) return {};
  const uint64_t depth = inner_depth(node);
  while (!node.empty()) {
    const uint64_t row = node.begin + node.size() / 2;
    const uint64_t position = position_of(row) + depth;
    const int found = position < corpus_.length()
                          ? static_cast<uint8_t>(corpus_.bytes({position, position + 1})[0])
                          : -1;
    const Range tried = enclosing(row, depth + 1);
    if (found == byte) return tried;
    node = found < byte ? Range{std::max(tried.end, row + 1), node.end}
                        : Range{node.begin, tried.begin};
  }
  return {};
}

Range SuffixTree::suffix_link(Range node) const {
  if (node.begin == 0) return {};
  parts_.psi.prefetch(node.begin);
  const bool is_leaf = node.size() == 1;
  if (is_leaf && parts_.psi.first_byte(node.begin) == corpus_.separator() && depth(node) == 0)
    return {};
  const uint64_t length = is_leaf ? 0 : inner_depth(node);
  const uint64_t row = parts_.psi.somewhere_after(node, bwt());
  if (row >= rows_) fail_damaged();
  return is_leaf ? Range{row, row + 1} : enclosing(row, length - 1);
}

Range SuffixTree::ancestor(Range one, Range other) const {
  const Range both = {std::min(one.begin, other.begin), std::max(one.end, other.end)};
  return both == one || both == other ? both : enclosing(both.begin, inner_depth(both));
}

std::optional<uint8_t> SuffixTree::byte_before(uint64_t row, std::optional<uint8_t> likely) const {
  if (likely && !bwt().extend({row, row + 1}, *likely).empty()) return likely;
  Extensions before;
  bwt().extend_all({row, row + 1}, before);
  if (before.list().empty() || before.list()[0].byte == corpus_.separator()) return std::nullopt;
  return before.list()[0].byte;
}

// A node's string is followed by different bytes. It is a maximal repeat if different bytes come
// before it too (Gusfield, 1997). The nodes are met from below, by a scan of the LCP values.
std::vector<SuffixTree::Repeat> SuffixTree::repeats_within(Range rows, uint64_t least_length,
                                                           uint64_t most) const {
  constexpr size_t kMostOpen = 64 * kKiB;
  std::vector<Repeat> found;
  std::vector<Repeat> open;  // the deepest of the nodes that contain the row
  std::optional<uint8_t> previous;
  uint64_t last_change = 0;  // the last row whose BWT byte differs from the previous row's
  const auto keep_longest = [&] {
    std::ranges::nth_element(found, found.begin() + static_cast<ptrdiff_t>(most - 1), {}, order_of);
    found.resize(most);
    // A later repeat of the same length starts in a later row, or is an ancestor and so shorter.
    least_length = found.back().length + 1;
    std::erase_if(open, [&](const Repeat& one) { return one.length < least_length; });
  };
  for (uint64_t row = rows.begin + 1; row <= rows.end; ++row) {
    if (row % 4096 == 0) check_cancelled();
    const uint64_t shared = row < rows.end ? lcp(row) : 0;
    if (open.empty() && shared < least_length) continue;
    if (open.empty()) previous = byte_before(row - 1, previous);
    uint64_t first = row - 1;
    while (!open.empty() && open.back().length > shared) {
      const Repeat node = open.back();
      open.pop_back();
      first = node.rows.begin;
      if (last_change > first) found.push_back({{first, row}, node.length});
      if (found.size() / 2 >= most) keep_longest();
      if (!open.empty() || first <= rows.begin) continue;
      // The node above may have been dropped from the stack.
      if (const uint64_t above = lcp(first); above >= least_length && above < node.length)
        open.push_back({{enclosing(first, above).begin, first}, above});
    }
    if (shared < least_length) continue;
    if (open.size() == kMostOpen) open.erase(open.begin(), open.begin() + kMostOpen / 2);
    if (open.empty() || open.back().length < shared) open.push_back({{first, first}, shared});
    const std::optional<uint8_t> byte = byte_before(row, previous);
    if (std::exchange(previous, byte) != byte || !byte) last_change = row;
  }
  return found;
}

std::vector<SuffixTree::Repeat> SuffixTree::repeats(uint64_t least_length, uint64_t most,
                                                    unsigned threads) const {
  // Tasks are split at rows whose LCP is below the minimum length, which no repeat's range crosses.
  const uint64_t tasks =
      threads == 1 ? 1 : std::min<uint64_t>(2 * uint64_t{threads}, divide_up(rows_, 1024));
  const auto start_of = [&](uint64_t task) {
    return task == 0 ? 0 : task == tasks ? rows_ : end_of(rows_ / tasks * task, least_length);
  };
  std::vector<Repeat> found;
  map_in_order(
      tasks, threads,
      [&](size_t task) {
        return repeats_within({start_of(task), start_of(task + 1)}, least_length, most);
      },
      [&](size_t /*task*/, std::vector<Repeat> some) {
        some.insert(some.end(), found.begin(), found.end());
        found = std::move(some);
        std::ranges::sort(found, {}, order_of);
        found.resize(std::min(found.size(), most));
        return true;
      });
  return found;
}

}  // namespace calzone
