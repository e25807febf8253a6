// From the pairs of a grammar to a RuleForest, and the sequence in the forest's symbols.
#pragma once

#include "src/grammar/psi_pairing.hpp"
#include "src/grammar/rule_forest.hpp"

namespace calzone {

template <class Symbol>
class ForestLayout {
 public:
  // Leaves out the last rules until the forest fits in `most_bytes`.
  ForestLayout(const PairGrammar<Symbol>& grammar, uint64_t most_bytes) : grammar_(grammar) {
    for (uint64_t kept = grammar.rules;;) {
      lay_out(kept);
      const uint64_t bytes = Packed::bytes_for(size_, bits_for(largest_symbol()));
      if (bytes <= most_bytes) break;
      constexpr uint64_t kWhole = 1024;
      kept = kept * (most_bytes * (kWhole - 8) / bytes) / kWhole;
    }
  }

  uint64_t largest_symbol() const {
    return RuleForest::rule_symbol(grammar_.value_bits, size_, 2) - 1;
  }

  RuleForest forest(const Job& job) const {
    PackedBuilder leaves(size_, largest_symbol());
    job.for_chunks("writing the rules", size_, PackedBuilder::kAligned << 10,
                   [&](uint64_t begin, uint64_t end) {
                     for (uint64_t at = begin; at < end; ++at) leaves.set(at, name_of(leaves_[at]));
                   });
    return {std::move(leaves).finish(), grammar_.value_bits};
  }

  // Calls visit(forest symbol, values) for what a symbol of the sequence becomes: several, if its
  // rule was left out.
  template <class Visit>
  void rename(Symbol symbol, Visit visit) const {
    if (!is_unplaced(symbol)) return visit(name_of(symbol), grammar_.length_of(symbol));
    rename(grammar_.pairs[grammar_.rule_of(symbol)].left, visit);
    rename(grammar_.pairs[grammar_.rule_of(symbol)].right, visit);
  }

  void prefetch_name(Symbol symbol) const {
    const uint64_t rule = grammar_.is_rule(symbol) ? grammar_.rule_of(symbol) : 0;
    prefetch(&names_[rule]);
    prefetch(&grammar_.lengths[rule]);
  }

 private:
  // Names below these are no rule's.
  static constexpr uint64_t kUnplaced = 0;
  static constexpr uint64_t kNeeded = 1;  // by a leaf

  bool is_unplaced(Symbol symbol) const {
    return grammar_.is_rule(symbol) && names_[grammar_.rule_of(symbol)] <= kNeeded;
  }
  uint64_t name_of(Symbol symbol) const {
    return grammar_.is_rule(symbol) ? names_[grammar_.rule_of(symbol)] : symbol;
  }

  // Later rules first, since they contain the earlier.
  void lay_out(uint64_t kept) {
    constexpr uint64_t kAhead = 16;
    names_ = {};
    names_ = Buffer<uint64_t>(grammar_.rules);
    leaves_ = Buffer<Symbol>(2 * kept);
    size_ = 0;
    for (uint64_t rule = kept; rule-- > 0;) {
      for (const Symbol child : {grammar_.pairs[rule - std::min(rule, kAhead)].left,
                                 grammar_.pairs[rule - std::min(rule, kAhead)].right}) {
        if (!grammar_.is_rule(child)) continue;
        prefetch(&names_[grammar_.rule_of(child)]);
        prefetch(&grammar_.pairs[grammar_.rule_of(child)]);
      }
      if (names_[rule] == kNeeded || (names_[rule] == kUnplaced && saves_room(rule)))
        place(rule, RuleForest::kMostLeaves);
    }
  }

  // Two leaves that stand in for two pairs save nothing, and would cost a miss.
  bool saves_room(uint64_t rule) const {
    const auto [left, right] = grammar_.pairs[rule];
    return grammar_.uses[rule] > 2 ||
           (grammar_.uses[rule] == 2 && (is_unplaced(left) || is_unplaced(right)));
  }

  // Writes the rule in at most `room` leaves, which is at least 2.
  void place(uint64_t rule, uint64_t room) {
    const uint64_t first = size_;
    const auto [left, right] = grammar_.pairs[rule];
    place_child(left, room - 1);
    place_child(right, room - (size_ - first));
    names_[rule] = RuleForest::rule_symbol(grammar_.value_bits, first, size_ - first);
  }

  void place_child(Symbol child, uint64_t room) {
    if (is_unplaced(child)) {
      if (room >= 2) return place(grammar_.rule_of(child), room);
      names_[grammar_.rule_of(child)] = kNeeded;
    }
    leaves_[size_++] = child;
  }

  const PairGrammar<Symbol>& grammar_;
  Buffer<uint64_t> names_;  // of the rules, in the forest
  Buffer<Symbol> leaves_;
  uint64_t size_ = 0;
};

}  // namespace calzone
