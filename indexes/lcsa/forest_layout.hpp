// Converts the rules of a grammar to a RuleForest, and its sequence to the forest's symbols.
#pragma once

#include "indexes/lcsa/grammar.hpp"
#include "indexes/lcsa/rule_forest.hpp"
#include "src/base/job.hpp"

namespace calzone {

template <class Symbol>
class ForestLayout {
 public:
  // Leaves out the last rules until the forest fits in `most_bytes`.
  ForestLayout(const PairGrammar<Symbol>& grammar, uint64_t most_bytes) : grammar_(grammar) {
    const uint64_t kept = fit(grammar.rules, most_bytes / 8 * 64 / grammar.value_bits);
    // If there are few rules, dropping up to half of them may be worth it to make every symbol one
    // bit narrower.
    if (size_ == 0 || size_ > symbols_ / 8) return;
    const uint64_t before = bits();
    fit(kept, (std::bit_floor(largest_symbol()) - (uint64_t{1} << grammar.value_bits)) /
                  RuleForest::kMostValues);
    if (bits() > before) lay_out(kept);
  }

  uint64_t largest_symbol() const {
    return RuleForest::rule_symbol(grammar_.value_bits, size_, 1) - 1;
  }

  // Earlier rules first, since the later ones copy from them.
  RuleForest forest(const Job& job) const {
    PackedBuilder leaves(size_, low_bits(grammar_.value_bits));
    for (uint64_t rule = 0; rule < grammar_.rules; ++rule) {
      if (rule % (1 << 20) == 0) job.report("writing the rules", rule, grammar_.rules);
      prefetch_children(std::min(rule + 2 * kAhead, grammar_.rules - 1));
      prefetch_leaves(std::min(rule + kAhead, grammar_.rules - 1), leaves);
      if (!is_placed(rule)) continue;
      uint64_t to = start_of(rule);
      for (const Symbol child : children_of(rule)) {
        const uint64_t length = grammar_.length_of(child);
        if (!grammar_.is_rule(child)) {
          leaves.set(to, child);
        } else if (const uint64_t from = start_of(grammar_.rule_of(child)); from != to) {
          for (uint64_t at = 0; at < length; ++at) leaves.set(to + at, leaves[from + at]);
        }
        to += length;
      }
    }
    return RuleForest(std::move(leaves).finish());
  }

  // Calls visit(forest symbol, values) for what a symbol of the sequence becomes: several, if its
  // rule was left out.
  template <class Visit>
  void rename(Symbol symbol, Visit visit) const {
    if (!grammar_.is_rule(symbol)) return visit(symbol, 1);
    const uint64_t rule = grammar_.rule_of(symbol);
    if (is_placed(rule)) {
      const uint64_t length = grammar_.length_of(symbol);
      return visit(RuleForest::rule_symbol(grammar_.value_bits, start_of(rule), length), length);
    }
    for (const Symbol child : children_of(rule)) rename(child, visit);
  }

  void prefetch_name(Symbol symbol) const {
    const uint64_t rule = pick<uint64_t>(grammar_.is_rule(symbol), grammar_.rule_of(symbol), 0);
    prefetch(&places_[rule]);
    prefetch(&grammar_.lengths[rule]);
  }

  // Call this some time after prefetch_name. It prefetches the children of a rule that was left
  // out.
  void prefetch_parts(Symbol symbol) const {
    const uint64_t rule = pick<uint64_t>(grammar_.is_rule(symbol), grammar_.rule_of(symbol), 0);
    prefetch(&grammar_.pairs[pick<uint64_t>(is_placed(rule), 0, rule)]);
  }

 private:
  static constexpr uint64_t kAhead = 40;
  static constexpr uint64_t kPlaced = uint64_t{1} << 63;

  bool is_placed(uint64_t rule) const { return places_[rule] >= kPlaced; }
  bool is_open(Symbol symbol) const {
    return grammar_.is_rule(symbol) && !is_placed(grammar_.rule_of(symbol));
  }
  uint64_t start_of(uint64_t rule) const { return places_[rule] - kPlaced; }
  std::array<Symbol, 2> children_of(uint64_t rule) const {
    return {grammar_.pairs[rule].left, grammar_.pairs[rule].right};
  }

  void prefetch_children(uint64_t rule) const {
    for (const Symbol child : children_of(rule)) prefetch_name(child);
  }

  void prefetch_leaves(uint64_t rule, const PackedBuilder& leaves) const {
    if (is_placed(rule)) leaves.prefetch(start_of(rule));
    for (const Symbol child : children_of(rule)) {
      if (grammar_.is_rule(child) && !is_open(child))
        leaves.prefetch(start_of(grammar_.rule_of(child)));
    }
  }

  uint64_t bits() const {
    return size_ * grammar_.value_bits + symbols_ * bits_for(largest_symbol());
  }

  // Returns how many of the first rules it could keep.
  uint64_t fit(uint64_t kept, uint64_t most_leaves) {
    constexpr uint64_t kWhole = 1024;
    for (lay_out(kept); size_ > most_leaves; lay_out(kept))
      kept = kept * (most_leaves * (kWhole - 16) / size_) / kWhole;
    return kept;
  }

  // Places later rules first, because they contain earlier rules. A rule is stored inside the first
  // placed rule that contains it.
  void lay_out(uint64_t kept) {
    count_uses();
    size_ = 0;
    for (uint64_t rule = grammar_.rules; rule-- > 0;) {
      prefetch_children(rule - std::min(rule, kAhead));
      if (!is_placed(rule) && rule < kept && saves_room(rule))
        places_[rule] = kPlaced + std::exchange(size_, size_ + grammar_.lengths[rule] + 1);
      symbols_ += is_placed(rule) ? 0 : places_[rule];
      uint64_t place = places_[rule];
      for (const Symbol child : children_of(rule)) {
        if (is_open(child)) {
          uint64_t& childs = places_[grammar_.rule_of(child)];
          childs = is_placed(rule) ? place : childs + places_[rule];
        }
        place += grammar_.length_of(child);
      }
    }
  }

  void count_uses() {
    places_ = {};
    places_ = Buffer<uint64_t>(grammar_.rules);
    symbols_ = 0;
    for (const auto& piece : grammar_.sequence) {
      symbols_ += piece.size();
      std::vector<Symbol> rules(piece.size());
      size_t size = 0;
      for (size_t at = 0; at < piece.size(); ++at) {
        rules[size] = static_cast<Symbol>(grammar_.rule_of(piece[at]));
        size += grammar_.is_rule(piece[at]) ? 1 : 0;
      }
      grammar_.on_disk.release_pages();
      for (size_t at = 0; at < size; ++at) {
        prefetch(&places_[rules[std::min(at + kFetchedAhead, size - 1)]]);
        ++places_[rules[at]];
      }
    }
  }

  // A rule saves one symbol at each use, and costs its leaves. An unplaced child is not charged,
  // because it would most likely need a place anyway.
  bool saves_room(uint64_t rule) const {
    uint64_t cost = 0;
    for (const Symbol child : children_of(rule))
      cost += is_open(child) ? 0 : grammar_.length_of(child);
    return places_[rule] > std::max<uint64_t>(cost, 1);
  }

  const PairGrammar<Symbol>& grammar_;
  // kPlaced plus the rule's first leaf, or else how often the sequence needs the rule.
  Buffer<uint64_t> places_;
  uint64_t size_ = 0;     // in leaves
  uint64_t symbols_ = 0;  // of the sequence
};

}  // namespace calzone
