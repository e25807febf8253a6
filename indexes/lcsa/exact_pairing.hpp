// Re-Pair itself (Larsson and Moffat, 2000): the most frequent pair is replaced first.
//
// All occurrences of a pair appear at once, either at the start or when its newer symbol is
// created. After that, its count only decreases. Each pair therefore has a fixed list of places,
// and each cell stores the pair that starts there. No table from pairs to counts is needed. A pair
// may be queued under an outdated count, and is requeued when it reaches the front.
#pragma once

#include <deque>
#include <map>

#include "indexes/lcsa/grammar.hpp"
#include "src/construct/suffix_array.hpp"

namespace calzone {

template <class Symbol>
class ExactPairing {
 public:
  ExactPairing(const SuffixArray& suffixes, const PairingSettings& settings, const Job& job);

  PairGrammar<Symbol> compress(uint64_t most_rules, const Job& job) &&;

 private:
  static constexpr Symbol kNone = std::numeric_limits<Symbol>::max();

  // There is one cell per row. A row that has been merged into the previous cell has the symbol
  // kNone. The first and last merged rows of a cell store the cell's length in `pair`.
  struct Cell {
    Symbol symbol;
    Symbol pair;  // kNone unless the pair that starts here is listed
  };

  struct Pair {
    uint64_t first;  // in `places_`
    Symbol listed;
    Symbol count;  // of the places that still have it
  };

  struct Occurrence {
    Symbol left;
    Symbol right;
    Symbol row;

    // NOLINTNEXTLINE(modernize-use-nullptr): the comparison's own 0 is no pointer
    friend auto operator<=>(const Occurrence&, const Occurrence&) = default;
  };

  uint64_t after(uint64_t row) const {
    return row +
           (row + 1 < cells_.size() && cells_[row + 1].symbol == kNone ? cells_[row + 1].pair : 1);
  }
  uint64_t before(uint64_t row) const {
    return row - (cells_[row - 1].symbol == kNone ? cells_[row - 1].pair : 1);
  }
  bool has_pair(uint64_t row, uint64_t pair) const {
    return cells_[row].symbol != kNone && cells_[row].pair == pair;
  }

  void list_first_pairs(const Job& job);
  void note_pair(uint64_t row);
  void list_noted();
  void unlist(uint64_t row);
  // Puts the rows of a pair's occurrences that do not overlap in `rows_`.
  void find_rows(Symbol pair);
  void replace_rows();
  void collect_sequence();

  PairingSettings settings_;
  Buffer<Cell> cells_;
  std::deque<Pair> pairs_;
  std::deque<Symbol> places_;
  std::map<Symbol, std::vector<Symbol>> queue_;  // pairs, by an upper bound on their count
  std::vector<Occurrence> noted_;
  std::vector<Symbol> rows_;
  PairGrammar<Symbol> grammar_;
};

}  // namespace calzone
