// A dynamic sequence of symbols with rank, select, insert and erase. It is a B-tree whose inner
// nodes count the symbols. A symbol may have a mark, which finds its current position after any
// changes.
//
// All leaves lie at one depth, so many queries go down together, a level at a time, and their cache
// misses overlap.
#pragma once

#include <memory>

#include "src/base/cpu.hpp"
#include "src/succinct/dynamic/branch.hpp"
#include "src/succinct/dynamic/mark_homes.hpp"

namespace calzone {

struct Probe {
  uint64_t place;
  uint16_t symbol;
  uint64_t rank;  // of the symbol, before the place
  uint64_t mark;

  // The state of the descent.
  Node* node;
  uint64_t offset;
  uint64_t slots;  // four bits for each level, the lowest last
};

class Sequence {
 public:
  // The number of probes that is worth interleaving.
  static constexpr size_t kLanes = 16;

  // The leaves are in order, and there is at least one. The caller makes room in `homes` for each
  // mark before it uses the mark.
  Sequence(std::vector<Leaf::Owned> leaves, MarkHomes& homes);

  uint64_t size() const { return branches_.root->length(); }
  uint64_t total(size_t symbol) const { return totals_[symbol]; }
  uint64_t leaf_memory() const { return leaf_memory_ + leaves_.capacity() * sizeof(Leaf::Owned); }
  uint64_t branch_memory() const;
  std::vector<Leaf*> leaves() const;

  // Sets each probe's `rank` from its `place` and `symbol`. The place may equal the size.
  void rank(std::span<Probe> probes) const;
  // Sets each probe's `symbol`, `rank` and `mark` from its `place`.
  void read(std::span<Probe> probes) const;

  // The place of the occurrence of `symbol` that has `index` before it, which must exist.
  uint64_t select(uint16_t symbol, uint64_t index) const;

  uint64_t place_of(uint64_t mark) const;

  // Prefetches the memory that inserting or erasing these symbols near these places will touch.
  void prefetch_for_update(std::span<Probe> probes) const;
  // If it throws, the symbols are as they were.
  void insert(uint64_t place, uint16_t symbol, uint64_t mark);
  void erase(uint64_t place) noexcept;
  // Gives each mark the number new_number(old one), which is not larger.
  template <class NewNumber>
  void renumber_marks(NewNumber new_number) noexcept {
    for (const Leaf::Owned& leaf : leaves_) {
      for (uint64_t at = 0; at < leaf->marks(); ++at)
        leaf->renumber(at, new_number(leaf->mark(at).number()));
      register_marks(*leaf);
    }
  }
  // Rebuilds the branches after many leaves were added or removed, so that they stay full.
  void tidy() noexcept;

 private:
  struct Branches {
    std::vector<std::unique_ptr<LowestBranch>> lowest;
    std::vector<std::unique_ptr<UpperBranch>> upper;
    UpperBranch* root = nullptr;
    size_t height = 0;  // the number of levels of upper branches
  };

  static Leaf& leaf_of(const Probe& probe) { return *static_cast<Leaf*>(probe.node); }

  template <bool kHasSymbols>
  void descend(std::span<Probe> probes) const;
  void count(const Probe& probe, uint16_t symbol, int change);

  void group(std::span<Leaf* const> leaves);
  template <class Kind>
  void make_room(Kind& branch);

  Counts totals_of(const Leaf& leaf) const;
  void replace(const Leaf& leaf, Leaf::Owned made);
  void remake(const Leaf& leaf, uint64_t coming_mark);
  void split(const Leaf& leaf, uint64_t cut);
  void join(LowestBranch& branch, size_t slot);
  void set_leaf(uint32_t id, Leaf::Owned leaf);
  void drop_leaf(uint32_t id);
  void register_marks(const Leaf& leaf);

  CpuLevel cpu_ = chosen_cpu_level();
  MarkHomes& homes_;
  Counts totals_{};
  uint64_t after_last_insert_ = 0;
  std::vector<Leaf::Owned> leaves_;  // by id
  uint64_t leaf_memory_ = 0;
  Branches branches_;
  uint64_t turnover_ = 0;  // leaves added or removed since the branches were rebuilt
};

}  // namespace calzone
