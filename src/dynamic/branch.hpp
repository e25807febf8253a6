// A node of the tree over the leaves, with the running sums of its children's symbols and sizes.
#pragma once

#include "src/dynamic/leaf.hpp"

namespace calzone {

// Each symbol has a column of sums, and the sizes have one more.
constexpr size_t kSizeColumn = Symbols::kAlphabet;
using Totals = std::array<uint64_t, kSizeColumn + 1>;

// Lanes past the last child repeat its sum, so no loop depends on the number of children.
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

  // The child that holds number `index` of a column, or for its total the last that holds any.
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

  // Of the children before `end`, from `first` on.
  Totals totals(size_t first = 0, size_t end = kFanOut) const {
    Totals totals;
    for (size_t column = 0; column < totals.size(); ++column)
      totals[column] = before(column, end) - before(column, first);
    return totals;
  }

  // It does not tell the child.
  void append(Node* child, const Totals& totals) {
    for (size_t column = 0; column < totals.size(); ++column)
      add(column, size_, static_cast<Sum>(totals[column]));
    children_[size_++] = child;
  }

  void adopt_children() {
    for (size_t slot = 0; slot < size_; ++slot) children_[slot]->parent = this;
  }

  void replace(size_t slot, Node* child) { (children_[slot] = child)->parent = this; }

  // A child has handed all but `kept` to a new one after it.
  void part(size_t slot, const Totals& kept, Node* after) {
    for (size_t column = 0; column < kept.size(); ++column) {
      std::shift_right(sums_[column].begin() + slot, sums_[column].end(), 1);
      sums_[column][slot] = static_cast<Sum>(before(column, slot) + kept[column]);
    }
    std::shift_right(children_.begin() + slot, children_.end(), 1);
    ++size_;
    replace(slot + 1, after);
  }

  // One child takes the place of two.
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

// The lowest branches, which are most of them, have narrow sums.
using Twig = Branch<uint16_t>;
using Bough = Branch<int64_t>;

}  // namespace calzone
