// The operations of Sequence that create or delete nodes. Each allocates all its memory before it
// changes anything.
#include "src/succinct/dynamic/sequence.hpp"

namespace calzone {
namespace {

// How many of a branch's 16 slots are filled when the branches are rebuilt.
constexpr size_t kBranchFill = 15;
// What the allocator keeps beside a block.
constexpr uint64_t kBlockOverhead = 16;

template <class Value>
void reserve_one_more(std::vector<Value>& values) {
  if (values.size() == values.capacity()) values.reserve(values.size() + values.size() / 4 + 1);
}

// Adds a level of branches over `children` to `all`, and returns them.
template <class Kind, class Child, class TotalsOf>
std::vector<Kind*> add_level(std::span<Child* const> children, TotalsOf totals_of,
                             std::vector<std::unique_ptr<Kind>>& all) {
  std::vector<Kind*> level;
  for (size_t at = 0; at < children.size(); ++at) {
    if (at % kBranchFill == 0) level.push_back(all.emplace_back(std::make_unique<Kind>()).get());
    level.back()->append(children[at], totals_of(*children[at]));
  }
  return level;
}

LeafContents contents_of(const Leaf& leaf) {
  LeafContents contents;
  contents.marks.reserve(leaf.marks());
  leaf.append_to(contents);
  return contents;
}

}  // namespace

Sequence::Sequence(std::vector<Leaf::Owned> leaves, MarkHomes& homes)
    : homes_(homes), leaves_(leaves.size()) {
  homes_.reserve_ids(leaves.size());
  std::vector<Leaf*> in_order(leaves.size());
  for (uint32_t id = 0; id < leaves.size(); ++id) {
    in_order[id] = leaves[id].get();
    set_leaf(id, std::move(leaves[id]));
    register_marks(*in_order[id]);
  }
  group(in_order);
  totals_ = branches_.root->totals();
}

uint64_t Sequence::branch_memory() const {
  uint64_t memory = 0;
  for (const auto& branch : branches_.lowest) memory += branch->memory() + 2 * kBlockOverhead;
  for (const auto& branch : branches_.upper) memory += branch->memory() + 2 * kBlockOverhead;
  return memory;
}

std::vector<Leaf*> Sequence::leaves() const {
  std::vector<Node*> nodes = {branches_.root};
  const auto add_children = [](const auto& branch, auto& to) {
    using Child = typename std::decay_t<decltype(to)>::value_type;
    for (size_t slot = 0; slot < branch.size(); ++slot)
      to.push_back(static_cast<Child>(branch.child(slot)));
  };
  for (size_t level = 0; level < branches_.height; ++level) {
    for (const Node* node : std::exchange(nodes, {}))
      add_children(*static_cast<const UpperBranch*>(node), nodes);
  }
  std::vector<Leaf*> leaves;
  for (const Node* node : nodes) add_children(*static_cast<const LowestBranch*>(node), leaves);
  return leaves;
}

Counts Sequence::totals_of(const Leaf& leaf) const {
  return with_cpu(cpu_, [&] { return leaf.counts(); });
}

void Sequence::group(std::span<Leaf* const> leaves) {
  Branches made;
  const auto of_branch = [](const auto& branch) { return branch.totals(); };
  const auto lowest = add_level(
      leaves, [&](const Leaf& leaf) { return totals_of(leaf); }, made.lowest);
  auto upper = add_level(std::span(lowest), of_branch, made.upper);
  for (made.height = 1; upper.size() > 1; ++made.height)
    upper = add_level(std::span<UpperBranch* const>(upper), of_branch, made.upper);
  made.root = upper.front();

  for (const auto& branch : made.lowest) branch->adopt_children();
  for (const auto& branch : made.upper) branch->adopt_children();
  branches_ = std::move(made);
  turnover_ = 0;
}

void Sequence::tidy() noexcept {
  if (turnover_ <= leaves_.size() / 8) return;
  try {
    std::vector<Leaf*> kept = leaves();
    Leaf* const first = kept.front();
    const auto is_spare = [&](const Leaf* leaf) { return leaf->size() == 0 && leaf != first; };
    std::erase_if(kept, is_spare);
    group(kept);
    for (auto id = static_cast<uint32_t>(leaves_.size()); id-- > 0;) {
      if (is_spare(leaves_[id].get())) drop_leaf(id);
    }
    leaves_.shrink_to_fit();
  } catch (const std::bad_alloc&) {
    // The old branches are still valid.
  }
}

template <class Kind>
void Sequence::make_room(Kind& branch) {
  if (branch.size() < branch.kFanOut) return;
  if (branch.parent == nullptr) {
    auto root = std::make_unique<UpperBranch>();
    root->append(&branch, branch.totals());
    branches_.root = branches_.upper.emplace_back(std::move(root)).get();
    branches_.root->adopt_children();
    ++branches_.height;
  }
  make_room(*static_cast<UpperBranch*>(branch.parent));
  auto& same_kind =
      std::get<std::vector<std::unique_ptr<Kind>>&>(std::tie(branches_.lowest, branches_.upper));
  reserve_one_more(same_kind);
  Kind& after = *same_kind.emplace_back(branch.split_off_half());
  auto& parent = *static_cast<UpperBranch*>(branch.parent);
  parent.part(parent.slot_of(&branch), branch.totals(), &after);
}

void Sequence::replace(const Leaf& leaf, Leaf::Owned made) {
  auto& branch = *static_cast<LowestBranch*>(leaf.parent);
  branch.replace(branch.slot_of(&leaf), made.get());
  set_leaf(leaf.id, std::move(made));
}

void Sequence::remake(const Leaf& leaf, uint64_t coming_mark) {
  replace(leaf, Leaf::make(contents_of(leaf), {0, leaf.size()}, coming_mark));
}

void Sequence::split(const Leaf& leaf, uint64_t cut) {
  const LeafContents contents = contents_of(leaf);
  Leaf::Owned left = Leaf::make(contents, {0, cut});
  Leaf::Owned right = Leaf::make(contents, {cut, leaf.size()});
  reserve_one_more(leaves_);
  homes_.reserve_ids(leaves_.size() + 1);
  make_room(*static_cast<LowestBranch*>(leaf.parent));

  auto& branch = *static_cast<LowestBranch*>(leaf.parent);
  const size_t slot = branch.slot_of(&leaf);
  branch.part(slot, totals_of(*left), right.get());
  branch.replace(slot, left.get());
  set_leaf(leaf.id, std::move(left));
  leaves_.emplace_back();
  set_leaf(static_cast<uint32_t>(leaves_.size() - 1), std::move(right));
  register_marks(*leaves_.back());
  ++turnover_;
}

void Sequence::join(LowestBranch& branch, size_t slot) {
  const auto& left = *static_cast<const Leaf*>(branch.child(slot));
  const auto& right = *static_cast<const Leaf*>(branch.child(slot + 1));
  LeafContents contents = contents_of(left);
  right.append_to(contents);
  Leaf::Owned both = Leaf::make(contents, {0, contents.symbols.size()});

  const uint32_t id = left.id;
  branch.join(slot, both.get());
  set_leaf(id, std::move(both));
  register_marks(*leaves_[id]);
  drop_leaf(right.id);
  ++turnover_;
}

void Sequence::set_leaf(uint32_t id, Leaf::Owned leaf) {
  const auto memory = [](const Leaf::Owned& one) {
    return one ? one->memory() + kBlockOverhead : 0;
  };
  leaf_memory_ += memory(leaf) - memory(leaves_[id]);
  if (leaf) leaf->id = id;
  leaves_[id] = std::move(leaf);
}

// The last leaf takes over the id of the dropped leaf.
void Sequence::drop_leaf(uint32_t id) {
  set_leaf(id, nullptr);
  std::swap(leaves_[id], leaves_.back());
  leaves_.pop_back();
  if (id == leaves_.size()) return;
  leaves_[id]->id = id;
  register_marks(*leaves_[id]);
}

void Sequence::register_marks(const Leaf& leaf) {
  for (uint64_t at = 0; at < leaf.marks(); ++at) homes_.set(leaf.mark(at).number(), leaf.id);
}

}  // namespace calzone
