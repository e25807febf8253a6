// An inner node of the B-tree. It stores the prefix sums of its children's sizes. For each symbol
// that occurs below it, it also has a column with that symbol's count in each child.
#pragma once

#include <memory>
#include <numeric>

#include "src/succinct/dynamic/leaf.hpp"

namespace calzone {

// The slots after the last child are empty, so no loop depends on the number of children.
template <class Count, class Sum>
class Branch : public Node {
 public:
  static constexpr size_t kFanOut = 16;

  size_t size() const { return size_; }
  uint64_t memory() const { return sizeof(Branch) + columns_.capacity() * sizeof(Column); }
  Node* child(size_t slot) const { return children_[slot]; }
  size_t slot_of(const Node* child) const {
    return std::ranges::find(children_, child) - children_.begin();
  }

  uint64_t start_of(size_t slot) const { return slot == 0 ? 0 : ends_[slot - 1]; }
  uint64_t length() const { return ends_.back(); }

  // Returns the child that contains a place. For the end, returns the last child that is not empty.
  size_t slot_at(uint64_t place) const {
    const auto bound = static_cast<Sum>(std::min(place + 1, length()));
    Sum slot = 0;
    for (const Sum end : ends_) slot += end < bound ? 1 : 0;
    return static_cast<size_t>(slot);
  }

  // The slot may be kFanOut.
  uint64_t count_before(size_t symbol, size_t slot) const {
    static constexpr auto kSteps = [] {
      std::array<Count, 2 * kFanOut> steps{};
      std::fill_n(steps.begin(), kFanOut, static_cast<Count>(-1));
      return steps;
    }();
    const Count* const counts = column(symbol).data();
    const Count* const is_before = &kSteps[kFanOut - slot];
    Sum sum = 0;
#pragma GCC unroll 4
    for (size_t lane = 0; lane < kFanOut; ++lane) sum += counts[lane] & is_before[lane];
    return sum;
  }
  uint64_t total(size_t symbol) const { return count_before(symbol, kFanOut); }

  // Returns the child that has an occurrence, and makes `index` relative to that child.
  size_t slot_with(size_t symbol, uint64_t& index) const {
    size_t slot = 0;
    for (const auto& counts = column(symbol); index >= static_cast<uint64_t>(counts[slot]); ++slot)
      index -= counts[slot];
    return slot;
  }

  void prefetch_children() const {
    for (size_t at = 0; at < sizeof(Branch) - sizeof column_of_; at += kCacheLine)
      prefetch(reinterpret_cast<const uint8_t*>(this) + at);
  }
  // The second reads what the first prefetches.
  void prefetch_column_number(size_t symbol) const { prefetch(&column_of_[symbol]); }
  void prefetch_column(size_t symbol) const {
    prefetch(column(symbol).data());
    if (sizeof(Column) > kCacheLine) prefetch(&column(symbol).back());
  }

  void add_column(size_t symbol) {
    if (column_of_[symbol] != 0) return;
    if (columns_.size() == columns_.capacity()) columns_.reserve(columns_.size() + 4);
    column_of_[symbol] = static_cast<uint16_t>(columns_.size());
    columns_.emplace_back();
  }

  // The symbol must have a column. `change` is 1 or -1.
  void count(size_t slot, size_t symbol, int change) {
    Count& own = columns_[column_of_[symbol]].counts[slot];
    own = static_cast<Count>(own + change);
    add_length(slot, change);
  }

  // Returns the counts within the children in [first, end).
  Counts totals(size_t first = 0, size_t end = kFanOut) const {
    Counts totals{};
    for (size_t symbol = 0; symbol < totals.size(); ++symbol) {
      for (size_t slot = first; slot < end && column_of_[symbol] != 0; ++slot)
        totals[symbol] += column(symbol)[slot];
    }
    return totals;
  }

  // Does not set the child's parent pointer. If it throws, the branch must be discarded.
  void append(Node* child, const Counts& totals) {
    size_t columns = columns_.size();
    for (size_t symbol = 0; symbol < totals.size(); ++symbol)
      columns += totals[symbol] != 0 && column_of_[symbol] == 0 ? 1 : 0;
    columns_.reserve(columns);
    for (size_t symbol = 0; symbol < totals.size(); ++symbol) {
      if (totals[symbol] == 0) continue;
      add_column(symbol);
      columns_[column_of_[symbol]].counts[size_] = static_cast<Count>(totals[symbol]);
    }
    add_length(size_, static_cast<int64_t>(length_of(totals)));
    children_[size_++] = child;
  }

  void adopt_children() {
    for (size_t slot = 0; slot < size_; ++slot) children_[slot]->parent = this;
  }

  void replace(size_t slot, Node* child) { (children_[slot] = child)->parent = this; }

  // Records that the child in `slot` was split. It retains the counts `kept`, and the new child
  // `after` has the rest.
  void part(size_t slot, const Counts& kept, Node* after) {
    for (size_t symbol = 0; symbol < kept.size(); ++symbol) {
      if (column_of_[symbol] == 0) continue;
      auto& counts = columns_[column_of_[symbol]].counts;
      std::shift_right(counts.begin() + slot, counts.end(), 1);
      counts[slot] = static_cast<Count>(kept[symbol]);
      counts[slot + 1] -= counts[slot];
    }
    std::shift_right(ends_.begin() + slot, ends_.end(), 1);
    ends_[slot] = static_cast<Sum>(start_of(slot) + length_of(kept));
    std::shift_right(children_.begin() + slot, children_.end(), 1);
    ++size_;
    replace(slot + 1, after);
  }

  // Replaces the children in `slot` and `slot + 1` by one child.
  void join(size_t slot, Node* both) {
    for (auto& [counts] : columns_) {
      counts[slot + 1] += counts[slot];
      *std::shift_left(counts.begin() + slot, counts.end(), 1) = 0;
    }
    std::copy(ends_.begin() + slot + 1, ends_.end(), ends_.begin() + slot);
    std::shift_left(children_.begin() + slot, children_.end(), 1);
    --size_;
    replace(slot, both);
  }

  // If it throws, this branch is unchanged.
  std::unique_ptr<Branch> split_off_half() {
    constexpr size_t kHalf = kFanOut / 2;
    auto after = std::make_unique<Branch>();
    for (size_t slot = kHalf; slot < size_; ++slot)
      after->append(children_[slot], totals(slot, slot + 1));
    after->adopt_children();
    for (auto& [counts] : columns_) std::fill(counts.begin() + kHalf, counts.end(), 0);
    std::fill(ends_.begin() + kHalf, ends_.end(), ends_[kHalf - 1]);
    size_ = kHalf;
    return after;
  }

 private:
  struct alignas(std::min(kFanOut * sizeof(Count), size_t{kCacheLine})) Column {
    std::array<Count, kFanOut> counts;
  };

  static uint64_t length_of(const Counts& counts) {
    return std::reduce(counts.begin(), counts.end());
  }

  const std::array<Count, kFanOut>& column(size_t symbol) const {
    return columns_[column_of_[symbol]].counts;
  }

  void add_length(size_t first, int64_t amount) {
    for (Sum lane = 0; lane < static_cast<Sum>(kFanOut); ++lane)
      ends_[lane] += lane >= static_cast<Sum>(first) ? static_cast<Sum>(amount) : 0;
  }

  size_t size_ = 0;
  // The first is all zeros, and serves every absent symbol.
  std::vector<Column> columns_ = std::vector<Column>(1);
  alignas(kCacheLine) std::array<Sum, kFanOut> ends_{};
  std::array<Node*, kFanOut> children_{};
  std::array<uint16_t, Symbols::kAlphabet> column_of_{};
};

// Most branches are on the lowest level, where small numbers are enough.
using LowestBranch = Branch<uint16_t, int32_t>;
using UpperBranch = Branch<int64_t, int64_t>;

}  // namespace calzone
