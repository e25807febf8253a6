// A sequence of symbols with rank, insert and erase: a B-tree of leaves under running sums.
// A symbol may carry a mark, by which its place is found again however it has moved.
//
// All leaves lie at one depth, so many queries go down together, a level at a time, and their cache
// misses overlap.
#pragma once

#include <functional>
#include <memory>

#include "src/base/cpu.hpp"
#include "src/dynamic/branch.hpp"

namespace calzone {

struct Probe {
  uint64_t place;
  uint16_t symbol;
  uint64_t rank;  // of the symbol, before the place
  uint64_t mark;

  // On the way.
  Node* node;
  uint64_t offset;
  uint64_t slots;  // four bits for each level, the lowest last
};

class Sequence {
 public:
  // Where the caller keeps, for a mark, the number of its leaf. It must not throw.
  using Home = std::function<uint32_t&(uint64_t mark)>;

  // What a leaf is best given at first.
  static constexpr uint64_t kLeafFill = 3072;
  // As many probes as are worth having under way.
  static constexpr size_t kLanes = 16;

  // The leaves are in order, and there is at least one.
  Sequence(std::vector<Leaf::Owned> leaves, Home home);

  uint64_t size() const { return total(kSizeColumn); }
  uint64_t total(size_t symbol) const { return branches_.root->total(symbol); }
  uint64_t leaf_memory() const { return leaf_memory_ + leaves_.capacity() * sizeof(Leaf::Owned); }
  uint64_t branch_memory() const {
    return branches_.twigs.size() * sizeof(Twig) + branches_.boughs.size() * sizeof(Bough);
  }
  std::vector<Leaf*> leaves() const;

  // From the place, which may be the size, and the symbol to the rank.
  void rank(std::span<Probe> probes) const;
  // From the place to the symbol, its rank and its mark.
  void read(std::span<Probe> probes) const;

  // The place of the occurrence of `symbol` that has `index` before it, which must exist.
  uint64_t select(uint16_t symbol, uint64_t index) const;

  uint64_t place_of(uint64_t mark) const;

  // Fetches what changing these symbols at about these places will touch.
  void warm(std::span<Probe> probes) const;
  // If it throws, the symbols are as they were.
  void insert(uint64_t place, uint16_t symbol, uint64_t mark);
  void erase(uint64_t place) noexcept;
  // Makes the branches again once many leaves have come or gone, so that they stay full.
  void tidy() noexcept;

 private:
  struct Branches {
    std::vector<std::unique_ptr<Twig>> twigs;
    std::vector<std::unique_ptr<Bough>> boughs;
    Bough* root = nullptr;
    size_t height = 0;  // of the boughs
  };

  static Leaf& leaf_of(const Probe& probe) { return *static_cast<Leaf*>(probe.node); }

  template <bool kCounts>
  void descend(std::span<Probe> probes) const;
  static void count(const Probe& probe, uint16_t symbol, int change);

  void group(std::span<Leaf* const> leaves);
  template <class Sum>
  void make_room(Branch<Sum>& branch);

  Totals totals_of(const Leaf& leaf) const;
  void remake(const Leaf& leaf);
  void split(const Leaf& leaf);
  void join(Twig& twig, size_t slot);
  void set_leaf(uint32_t id, Leaf::Owned leaf);
  void drop_leaf(uint32_t id);
  void rehome(const Leaf& leaf);

  CpuLevel cpu_ = chosen_cpu_level();
  Home home_;
  std::vector<Leaf::Owned> leaves_;  // by id
  uint64_t leaf_memory_ = 0;
  Branches branches_;
  uint64_t turnover_ = 0;  // leaves that came or went since the branches were made
};

}  // namespace calzone
