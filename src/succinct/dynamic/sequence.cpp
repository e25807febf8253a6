// The queries of Sequence, and the changes that fit within one leaf.
#include "src/succinct/dynamic/sequence.hpp"

namespace calzone {
namespace {

// Two neighbours become one leaf once they have no more symbols than this.
constexpr uint64_t kMostJoined = 3400;

template <bool kCounts, class Kind>
void step_down(Probe& probe) {
  const auto& branch = *static_cast<const Kind*>(probe.node);
  const size_t slot = branch.slot_at(kSizeColumn, probe.offset);
  probe.offset -= branch.before(kSizeColumn, slot);
  if constexpr (kCounts) probe.rank += branch.before(probe.symbol, slot);
  probe.slots = probe.slots << 4 | slot;
  probe.node = branch.child(slot);
}

template <bool kCounts, class Kind>
void prefetch_branch(const Probe& probe) {
  const auto& branch = *static_cast<const Kind*>(probe.node);
  branch.prefetch_children();
  if constexpr (kCounts) branch.prefetch(probe.symbol);
}

// Calls visit(branch, slot of the child that was left) on the way up from the probe's leaf.
template <class Visit>
void for_each_above(const Probe& probe, Visit visit) {
  uint64_t slots = probe.slots;
  visit(*static_cast<LowestBranch*>(probe.node->parent), slots % 16);
  for (Node* node = probe.node->parent->parent; node != nullptr; node = node->parent)
    visit(*static_cast<UpperBranch*>(node), (slots /= 16) % 16);
}

}  // namespace

template <bool kCounts>
void Sequence::descend(std::span<Probe> probes) const {
  for (Probe& probe : probes)
    probe = {probe.place, probe.symbol, 0, Mark::kNone, branches_.root, probe.place, 0};
  for (size_t level = branches_.height; level-- > 0;) {
    for (Probe& probe : probes) {
      step_down<kCounts, UpperBranch>(probe);
      level > 0 ? prefetch_branch<kCounts, UpperBranch>(probe)
                : prefetch_branch<kCounts, LowestBranch>(probe);
    }
  }
  for (Probe& probe : probes) {
    step_down<kCounts, LowestBranch>(probe);
    leaf_of(probe).prefetch_up_to(probe.offset);
  }
}

void Sequence::rank(std::span<Probe> probes) const {
  with_cpu(cpu_, [&] {
    descend<true>(probes);
    for (Probe& probe : probes) probe.rank += leaf_of(probe).rank(probe.symbol, probe.offset);
  });
}

void Sequence::read(std::span<Probe> probes) const {
  with_cpu(cpu_, [&] {
    descend<false>(probes);
    for (Probe& probe : probes) {
      leaf_of(probe).prefetch_marks();
      const auto [symbol, rank] = leaf_of(probe).read(probe.offset);
      probe.symbol = symbol;
      probe.rank = rank;
      for_each_above(probe,
                     [&](const auto& branch, size_t /*slot*/) { branch.prefetch(probe.symbol); });
    }
    for (Probe& probe : probes) {
      probe.mark = leaf_of(probe).mark_at(probe.offset);
      for_each_above(probe, [&](const auto& branch, size_t slot) {
        probe.rank += branch.before(probe.symbol, slot);
      });
    }
  });
}

uint64_t Sequence::select(uint16_t symbol, uint64_t index) const {
  return with_cpu(cpu_, [&] {
    uint64_t place = 0;
    const auto child_of = [&](const auto& branch) {
      const size_t slot = branch.slot_at(symbol, index);
      index -= branch.before(symbol, slot);
      place += branch.before(kSizeColumn, slot);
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
  Leaf& leaf = *leaves_[leaf_id_of_(mark)];
  const auto marks = leaf.marks();
  uint64_t place = std::ranges::find(marks, mark, &Mark::number)->offset();
  const Node* child = &leaf;
  for_each_above({.node = &leaf}, [&](const auto& branch, size_t /*slot*/) {
    place += branch.before(kSizeColumn, branch.slot_of(std::exchange(child, &branch)));
  });
  return place;
}

void Sequence::prefetch_for_update(std::span<Probe> probes) const {
  with_cpu(cpu_, [&] { descend<true>(probes); });
  for (const Probe& probe : probes) leaf_of(probe).prefetch_all();
}

void Sequence::count(const Probe& probe, uint16_t symbol, int change) {
  for_each_above(probe, [&](auto& branch, size_t slot) { branch.count(slot, symbol, change); });
}

void Sequence::insert(uint64_t place, uint16_t symbol, uint64_t mark) {
  Probe probe = {place};
  const auto try_in_place = [&] {
    descend<false>({&probe, 1});
    if (!leaf_of(probe).has_room(symbol, mark != Mark::kNone)) return false;
    leaf_of(probe).insert(probe.offset, symbol, mark);
    count(probe, symbol, 1);
    return true;
  };
  while (!with_cpu(cpu_, try_in_place))
    leaf_of(probe).size() == Leaf::kMostSymbols ? split(leaf_of(probe)) : remake(leaf_of(probe));
  if (mark != Mark::kNone) leaf_id_of_(mark) = leaf_of(probe).id;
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
           branch.within(kSizeColumn, left) + branch.within(kSizeColumn, left + 1) <= kMostJoined;
  };
  try {
    if (can_join(slot) || can_join(slot - 1)) {
      join(branch, can_join(slot) ? slot : slot - 1);
    } else if (leaf_of(probe).is_loose()) {
      remake(leaf_of(probe));
    }
  } catch (const std::bad_alloc&) {
    // Joining and rebuilding leaves only saves memory, so a failure is harmless.
  }
}

}  // namespace calzone
