// The static sequence is the wavelet tree of ssa, and the dynamic one is the tree of dyn.
#include <numeric>

#include "src/base/lanes.hpp"
#include "src/succinct/dynamic/saved_leaves.hpp"
#include "src/succinct/dynamic/sequence.hpp"
#include "src/succinct/sequences/symbol_sequence.hpp"
#include "src/succinct/wavelet_tree.hpp"

namespace calzone {
namespace {

class StaticBytes final : public SymbolSequence {
  using Tree = WaveletTree<QuadLine>;

 public:
  explicit StaticBytes(uint64_t length) : SymbolSequence(kStatic, length) {}

  // As in a BWT, the tree also holds one terminator. It comes last.
  StaticBytes(Bytes bytes, const Job& job) : StaticBytes(bytes.size()) {
    const auto read = [bytes](uint64_t from, std::span<uint16_t> out) {
      for (uint16_t& symbol : out) {
        symbol = static_cast<uint16_t>(from < bytes.size() ? symbol_of(bytes[from]) : 0);
        ++from;
      }
    };
    tree_ = Tree({bytes.size() + 1, read}, job);
  }

  void access(Range positions, uint8_t* out) const override {
    Lanes<uint64_t> places;
    for (uint64_t first = positions.begin; first < positions.end; first += places.size()) {
      const auto some = std::span(places).first(std::min(places.size(), positions.end - first));
      std::iota(some.begin(), some.end(), first);
      tree_.down_all(some);
      for (const uint64_t place : some) *out++ = byte_of(Tree::symbol(place));
    }
  }

  uint64_t rank(uint8_t symbol, uint64_t position) const override {
    return with_cpu(cpu_, [&] {
      return tree_.sorted_range({0, position}, symbol_of(symbol)).size();
    });
  }

  uint64_t select(uint8_t symbol, uint64_t rank) const override {
    return with_cpu(cpu_, [&] { return tree_.select(symbol_of(symbol), rank, length_); });
  }

  void fields(Fields& field) override { field("tree", tree_); }

 private:
  Tree tree_;
};

class DynamicBytes final : public SymbolSequence {
 public:
  explicit DynamicBytes(uint64_t length) : SymbolSequence(kDynamic, length) {}

  explicit DynamicBytes(Bytes bytes) : DynamicBytes(bytes.size()) {
    std::vector<Leaf::Owned> leaves;
    LeafContents contents;
    do {
      contents.symbols.resize(std::min(bytes.size(), Leaf::kFill));
      widen_symbols(bytes.first(contents.symbols.size()), UINT64_MAX, contents.symbols);
      leaves.push_back(Leaf::make(contents, {0, contents.symbols.size()}));
      bytes = bytes.subspan(contents.symbols.size());
    } while (!bytes.empty());
    hold(std::move(leaves));
  }

  uint64_t memory() const override { return tree_->leaf_memory() + tree_->branch_memory(); }

  void access(Range positions, uint8_t* out) const override {
    std::array<Probe, Sequence::kLanes> probes{};
    while (!positions.empty()) {
      const auto some = std::span(probes).first(std::min(probes.size(), positions.size()));
      for (Probe& probe : some) probe.place = positions.begin++;
      tree_->read(some);
      for (const Probe& probe : some) *out++ = byte_of(probe.symbol);
    }
  }

  uint64_t rank(uint8_t symbol, uint64_t position) const override {
    Probe probe = {position, wide(symbol)};
    tree_->rank({&probe, 1});
    return probe.rank;
  }

  uint64_t select(uint8_t symbol, uint64_t rank) const override {
    return rank < tree_->total(wide(symbol)) ? tree_->select(wide(symbol), rank) : length_;
  }

  void insert(uint64_t position, Bytes bytes) override {
    uint64_t end = position;
    try {
      for (const uint8_t byte : bytes) {
        tree_->insert(end, wide(byte), Mark::kNone);
        ++end;
        ++length_;
      }
    } catch (...) {
      erase({position, end});
      throw;
    }
    tree_->tidy();
  }

  void erase(Range positions) override {
    for (uint64_t left = positions.size(); left > 0; --left, --length_)
      tree_->erase(positions.begin);
    tree_->tidy();
  }

  void fields(Fields& field) override {
    LeafSection saved = field.loading() ? LeafSection() : LeafSection(tree_->leaves());
    saved.fields(field, "leaves");
    if (!field.loading()) return;
    hold(saved.load([](uint64_t /*size*/) { return std::span<const Mark>(); }));
    field.require(tree_->size() == length_, "leaves");
  }

 private:
  static uint16_t wide(uint8_t byte) { return static_cast<uint16_t>(symbol_of(byte)); }

  void hold(std::vector<Leaf::Owned> leaves) {
    tree_ = std::make_unique<Sequence>(std::move(leaves), no_marks_);
  }

  MarkHomes no_marks_;
  std::unique_ptr<Sequence> tree_;
};

}  // namespace

OwnedSequence static_sequence(Bytes bytes, const Job& job) {
  return std::make_unique<StaticBytes>(bytes, job);
}

OwnedSequence dynamic_sequence(Bytes bytes) { return std::make_unique<DynamicBytes>(bytes); }

OwnedSequence empty_byte_sequence(SymbolSequence::Kind kind, uint64_t length) {
  if (kind == SymbolSequence::kDynamic) return std::make_unique<DynamicBytes>(length);
  return std::make_unique<StaticBytes>(length);
}

}  // namespace calzone
