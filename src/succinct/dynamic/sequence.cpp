// The queries of Sequence, and the changes that fit within one leaf.
#include "src/succinct/dynamic/sequence.hpp"

namespace calzone {
namespace {

// Two neighbours become one leaf once they have no more symbols than this.
constexpr uint64_t kMostJoined = 11900;

template <class Kind>
void step_down(Probe& probe) {
  const auto& branch = *static_cast<const Kind*>(probe.node);
  const size_t slot = branch.slot_at(probe.offset);
  probe.offset -= branch.start_of(slot);
  probe.slots = probe.slots << 4 | slot;
  probe.node = branch.child(slot);
}

// Calls visit(branch, slot of the child that was left) on the way up from the probe's leaf.
template <class Visit>
void for_each_above(const Probe& probe, Visit visit) {
  uint64_t slots = probe.slots;
  visit(*static_cast<LowestBranch*>(probe.node->parent), slots % 16);
  for (Node* node = probe.node->parent->parent; node != nullptr; node = node->parent)
    visit(*static_cast<UpperBranch*>(node), (slots /= 16) % 16);
}

const LowestBranch& parent_of(const Probe& probe) {
  return *static_cast<const LowestBranch*>(probe.node->parent);
}

// Turns a rank within the probe's leaf into a rank within the sequence.
void add_counts_above(Probe& probe) {
  size_t own = static_cast<const Leaf*>(probe.node)->is_late(probe.offset) ? 1 : 0;
  for_each_above(probe, [&](const auto& branch, size_t slot) {
    probe.rank += branch.count_before(probe.symbol, slot + std::exchange(own, 0));
  });
}

}  // namespace

template <bool kHasSymbols>
void Sequence::descend(std::span<Probe> probes) const {
  for (Probe& probe : probes)
    probe = {probe.place, probe.symbol, 0, Mark::kNone, branches_.root, probe.place, 0};
  for (size_t level = branches_.height; level-- > 0;) {
    for (Probe& probe : probes) {
      if (kHasSymbols && level == 0)
        static_cast<const UpperBranch*>(probe.node)->prefetch_column(probe.symbol);
      step_down<UpperBranch>(probe);
      if (level > 0) continue;
      const auto& lowest = *static_cast<const LowestBranch*>(probe.node);
      lowest.prefetch_children();
      if constexpr (kHasSymbols) lowest.prefetch_column_number(probe.symbol);
    }
  }
  for (Probe& probe : probes) {
    if constexpr (kHasSymbols)
      static_cast<const LowestBranch*>(probe.node)->prefetch_column(probe.symbol);
    step_down<LowestBranch>(probe);
    leaf_of(probe).prefetch_head();
  }
}

void Sequence::rank(std::span<Probe> probes) const {
  with_cpu(cpu_, [&] {
    descend<true>(probes);
    for (const Probe& probe : probes) leaf_of(probe).prefetch_for(probe.offset);
    for (Probe& probe : probes) {
      probe.rank = leaf_of(probe).rank(probe.symbol, probe.offset);
      add_counts_above(probe);
    }
  });
}

void Sequence::read(std::span<Probe> probes) const {
  with_cpu(cpu_, [&] {
    descend<false>(probes);
    for (const Probe& probe : probes) leaf_of(probe).prefetch_for(probe.offset);
    for (Probe& probe : probes) {
      leaf_of(probe).prefetch_marks();
      const auto [symbol, rank] = leaf_of(probe).read(probe.offset);
      probe.symbol = symbol;
      probe.rank = rank;
      parent_of(probe).prefetch_column_number(symbol);
    }
    for (Probe& probe : probes) {
      for_each_above(probe, [&](const auto& branch, size_t /*slot*/) {
        branch.prefetch_column(probe.symbol);
      });
      probe.mark = leaf_of(probe).mark_at(probe.offset);
    }
    for (Probe& probe : probes) add_counts_above(probe);
  });
}

uint64_t Sequence::select(uint16_t symbol, uint64_t index) const {
  return with_cpu(cpu_, [&] {
    uint64_t place = 0;
    const auto child_of = [&](const auto& branch) {
      const size_t slot = branch.slot_with(symbol, index);
      place += branch.start_of(slot);
      return branch.child(slot);
    };
    const Node* node = branches_.root;
    for (size_t level = 0; level < branches_.height; ++level)
      node = child_of(*static_cast<const UpperBranch*>(node));
    const auto& leaf = *static_cast<const Leaf*>(child_of(*static_cast<const LowestBranch*>(node)));
    return place + leaf.select(symbol, index);
  });
}

uint64_t Sequence::place_of(uint64_t mark) const {
  Leaf& leaf = *leaves_[homes_.leaf_of(mark)];
  uint64_t index = 0;
  while (leaf.mark(index).number() != mark) ++index;
  uint64_t place = leaf.mark(index).offset();
  const Node* child = &leaf;
  for_each_above({.node = &leaf}, [&](const auto& branch, size_t /*slot*/) {
    place += branch.start_of(branch.slot_of(std::exchange(child, &branch)));
  });
  return place;
}

void Sequence::prefetch_for_update(std::span<Probe> probes) const {
  with_cpu(cpu_, [&] { descend<true>(probes); });
  for (const Probe& probe : probes) leaf_of(probe).prefetch_for_change();
}

void Sequence::count(const Probe& probe, uint16_t symbol, int change) {
  totals_[symbol] += change;
  for_each_above(probe, [&](auto& branch, size_t slot) { branch.count(slot, symbol, change); });
}

void Sequence::insert(uint64_t place, uint16_t symbol, uint64_t mark) {
  Probe probe = {place};
  const auto try_in_place = [&] {
    descend<false>({&probe, 1});
    Leaf& leaf = leaf_of(probe);
    if (!leaf.has_room() || !leaf.can_take(mark) || leaf.is_stale()) return false;
    for_each_above(probe, [&](auto& branch, size_t /*slot*/) { branch.add_column(symbol); });
    leaf.insert(probe.offset, symbol, mark);
    count(probe, symbol, 1);
    return true;
  };
  while (!with_cpu(cpu_, try_in_place)) {
    const Leaf& leaf = leaf_of(probe);
    if (leaf.size() == Leaf::kMostSymbols) {
      // A run of insertions leaves well filled leaves behind it.
      split(leaf, std::clamp(place == after_last_insert_ ? probe.offset : 0, leaf.size() / 2,
                             Leaf::kFill));
    } else if (leaf.is_stale() || !leaf.can_take(mark)) {
      remake(leaf, mark);
    } else {
      replace(leaf, leaf.refitted());
    }
  }
  after_last_insert_ = place + 1;
  if (mark != Mark::kNone) homes_.set(mark, leaf_of(probe).id);
}

void Sequence::erase(uint64_t place) noexcept {
  Probe probe = {place};
  with_cpu(cpu_, [&] {
    descend<false>({&probe, 1});
    count(probe, leaf_of(probe).erase(probe.offset), -1);
  });
  auto& branch = *static_cast<LowestBranch*>(probe.node->parent);
  const size_t slot = probe.slots % 16;
  const auto can_join = [&](size_t left) {
    return left < branch.size() - 1 &&
           branch.start_of(left + 2) - branch.start_of(left) <= kMostJoined;
  };
  try {
    if (can_join(slot) || can_join(slot - 1)) {
      join(branch, can_join(slot) ? slot : slot - 1);
    } else if (leaf_of(probe).is_stale()) {
      remake(leaf_of(probe), Mark::kNone);
    } else if (leaf_of(probe).is_loose()) {
      replace(leaf_of(probe), leaf_of(probe).refitted());
    }
  } catch (const std::bad_alloc&) {
    // Joining and rebuilding leaves only saves memory, so a failure is harmless.
  }
}

}  // namespace calzone
