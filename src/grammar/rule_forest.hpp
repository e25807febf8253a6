// The rules of a Re-Pair grammar over differences, as a forest (Gonzalez, 2008).
//
// A rule that another uses is written out inside it, so only the trees' leaves are stored. Any rule
// is then a stretch of leaves, and a symbol names that stretch itself: its start and its number of
// leaves. So expanding a symbol is one cache miss, with no bitmap of shapes to consult.
#pragma once

#include <memory>
#include <span>

#include "src/base/error.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {

// A symbol below 2^value_bits is a difference, modulo that power.
class RuleForest {
 public:
  static constexpr unsigned kCountBits = 3;
  static constexpr uint64_t kMostLeaves = (1 << kCountBits) + 1;  // of one rule
  static constexpr uint64_t kMostValues = 256;                    // that one symbol stands for

  static constexpr uint64_t rule_symbol(unsigned value_bits, uint64_t first_leaf, uint64_t leaves) {
    return (uint64_t{1} << value_bits) + (first_leaf << kCountBits | (leaves - 2));
  }

  RuleForest() = default;
  RuleForest(Packed leaves, unsigned value_bits)
      : leaves_(std::move(leaves)), value_bits_(value_bits) {}

  uint64_t value_mask() const { return low_bits(value_bits_); }

  void fields(Fields& field) {
    field("leaves", leaves_);
    field("value_bits", value_bits_);
  }

 private:
  friend class Expansion;

  Packed leaves_;
  uint64_t value_bits_ = 0;
};

// Expands many symbols at once: all the rules of one depth are fetched together, and their leaves
// are linked into a list that is read in order at the end.
class Expansion {
 public:
  // For symbols that stand for at most `most_values` values in all.
  Expansion(const RuleForest& forest, size_t most_values)
      : forest_(forest),
        capacity_(2 * most_values),
        nodes_(std::make_unique_for_overwrite<Node[]>(capacity_ + RuleForest::kMostLeaves)),
        rules_(std::make_unique_for_overwrite<uint32_t[]>(capacity_ + RuleForest::kMostLeaves)),
        sums_(std::make_unique_for_overwrite<uint64_t[]>(capacity_ + 2)) {}

  // The running sums of the values of symbol_at(0) to symbol_at(symbols - 1), from 0. They last
  // until the next call.
  template <class SymbolAt>
  [[gnu::always_inline]] std::span<const uint64_t> sums(uint64_t symbols, SymbolAt symbol_at) {
    if (symbols - 1 >= capacity_) fail_damaged();
    const uint64_t mask = forest_.value_mask();
    const Packed& leaves = forest_.leaves_;
    Node* const nodes = nodes_.get();
    uint32_t* const rules = rules_.get();
    size_t size = 0;
    size_t listed = 0;
    const auto add = [&](uint64_t symbol) {
      nodes[size] = {symbol, size + 1};
      rules[listed] = static_cast<uint32_t>(size++);
      listed += symbol > mask ? 1 : 0;
    };
    for (uint64_t at = 0; at < symbols; ++at) add(symbol_at(at));

    constexpr size_t kAtOnce = 64;
    for (size_t done = 0; done < listed;) {
      const size_t end = std::min(listed, done + kAtOnce);
      for (size_t at = done; at < end; ++at) {
        const uint64_t first = (nodes[rules[at]].symbol - mask - 1) >> RuleForest::kCountBits;
        leaves.prefetch(first);
        leaves.prefetch(first + 4);
      }
      for (; done < end; ++done) {
        Node& rule = nodes[rules[done]];
        const uint64_t stretch = rule.symbol - mask - 1;
        const uint64_t first = stretch >> RuleForest::kCountBits;
        const uint64_t after = std::exchange(rule.next, size);
        for (uint64_t leaf = 0; leaf < 2 + (stretch & low_bits(RuleForest::kCountBits)); ++leaf)
          add(leaves[first + leaf]);
        nodes[size - 1].next = after;
        if (size > capacity_) fail_damaged();
      }
    }

    uint64_t* const sums = sums_.get();
    uint64_t sum = sums[0] = 0;
    size_t values = 1;
    for (size_t visited = 0, at = 0; visited < size; ++visited, at = nodes[at].next) {
      const uint64_t is_value = nodes[at].symbol <= mask ? 1 : 0;
      sums[values] = sum += nodes[at].symbol & -is_value;
      values += is_value;
    }
    return {sums, values};
  }

 private:
  struct Node {
    uint64_t symbol;
    uint64_t next;
  };

  const RuleForest& forest_;
  size_t capacity_;
  std::unique_ptr<Node[]> nodes_;
  std::unique_ptr<uint32_t[]> rules_;  // the nodes that hold one, in the order found
  std::unique_ptr<uint64_t[]> sums_;
};

}  // namespace calzone
