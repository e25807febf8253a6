// An inner node of the B-tree. It stores prefix sums of its children's symbol counts and sizes.
#pragma once

#include "src/succinct/dynamic/leaf.hpp"

namespace calzone {

// Each symbol has a column of sums, and the sizes have one more.
constexpr size_t kSizeColumn = Symbols::kAlphabet;
using Totals = std::array<uint64_t, kSizeColumn + 1>;

// The slots after the last child repeat its sum, so no loop depends on the number of children.
template <class Sum>
class Branch : public Node {
 public:
  static constexpr size_t kFanOut = 16;

  size_t size() const { return size_; }
  Node* child(size_t slot) const { return children_[slot]; }
  size_t slot_of(const Node* child) const {
    return std::ranges::find(children_, child) - children_.begin();
  }

  uint64_t before(size_t column, size_t slot) const {
    return slot == 0 ? 0 : sums_[column][slot - 1];
  }
  uint64_t within(size_t column, size_t slot) const {
    return sums_[column][slot] - before(column, slot);
  }
  uint64_t total(size_t column) const { return sums_[column].back(); }

  // Returns the child that contains item `index` of a column. If `index` is the column's total,
  // returns the last child that contains any item.
  size_t slot_at(size_t column, uint64_t index) const {
    const auto bound = static_cast<Sum>(std::min(index + 1, total(column)));
    Sum slot = 0;
    for (const Sum sum : sums_[column]) slot = static_cast<Sum>(slot + (sum < bound ? 1 : 0));
    return static_cast<size_t>(slot);
  }

  void prefetch(size_t column) const {
    calzone::prefetch(sums_[column].data());
    if (sizeof(Column) > kCacheLine) calzone::prefetch(&sums_[column].back());
  }
  void prefetch_children() const {
    prefetch(kSizeColumn);
    for (const void* line :
         {static_cast<const void*>(this), static_cast<const void*>(&children_[7]),
          static_cast<const void*>(&children_.back())})
      calzone::prefetch(line);
  }

  // `change` is 1 or -1.
  void count(size_t slot, size_t symbol, int change) {
    add(kSizeColumn, slot, static_cast<Sum>(change));
    add(symbol, slot, static_cast<Sum>(change));
  }

  // Returns the totals of the children in [first, end).
  Totals totals(size_t first = 0, size_t end = kFanOut) const {
    Totals totals;
    for (size_t column = 0; column < totals.size(); ++column)
      totals[column] = before(column, end) - before(column, first);
    return totals;
  }

  // Does not set the child's parent pointer.
  void append(Node* child, const Totals& totals) {
    for (size_t column = 0; column < totals.size(); ++column)
      add(column, size_, static_cast<Sum>(totals[column]));
    children_[size_++] = child;
  }

  void adopt_children() {
    for (size_t slot = 0; slot < size_; ++slot) children_[slot]->parent = this;
  }

  void replace(size_t slot, Node* child) { (children_[slot] = child)->parent = this; }

  // Records that the child in `slot` was split. It retains the counts `kept`, and the new child
  // `after` has the rest.
  void part(size_t slot, const Totals& kept, Node* after) {
    for (size_t column = 0; column < kept.size(); ++column) {
      std::shift_right(sums_[column].begin() + slot, sums_[column].end(), 1);
      sums_[column][slot] = static_cast<Sum>(before(column, slot) + kept[column]);
    }
    std::shift_right(children_.begin() + slot, children_.end(), 1);
    ++size_;
    replace(slot + 1, after);
  }

  // Replaces the children in `slot` and `slot + 1` by one child.
  void join(size_t slot, Node* both) {
    for (Column& sums : sums_) std::copy(sums.begin() + slot + 1, sums.end(), sums.begin() + slot);
    std::shift_left(children_.begin() + slot, children_.end(), 1);
    --size_;
    replace(slot, both);
  }

  void hand_half_to(Branch& empty) {
    constexpr size_t kHalf = kFanOut / 2;
    for (size_t slot = kHalf; slot < size_; ++slot)
      empty.append(children_[slot], totals(slot, slot + 1));
    empty.adopt_children();
    for (Column& sums : sums_) std::fill(sums.begin() + kHalf, sums.end(), sums[kHalf - 1]);
    size_ = kHalf;
  }

 private:
  using Column = std::array<Sum, kFanOut>;

  void add(size_t column, size_t first, Sum amount) {
    static constexpr auto kSteps = [] {
      std::array<Sum, 2 * kFanOut> steps{};
      std::fill(steps.begin() + kFanOut, steps.end(), static_cast<Sum>(-1));
      return steps;
    }();
    for (size_t lane = 0; lane < kFanOut; ++lane)
      sums_[column][lane] =
          static_cast<Sum>(sums_[column][lane] + (amount & kSteps[kFanOut - first + lane]));
  }

  size_t size_;
  std::array<Node*, kFanOut> children_;
  alignas(kCacheLine) std::array<Column, kSizeColumn + 1> sums_;
};

// Most branches are on the lowest level, where 16-bit sums are enough.
using LowestBranch = Branch<uint16_t>;
using UpperBranch = Branch<int64_t>;

}  // namespace calzone
