// Re-Pair (Larsson and Moffat, 2000) on the differences of a suffix array, guided by Psi (Gonzalez,
// 2008).
//
// Within a BWT run, the pair of differences at a row repeats at the row of the next text position.
// Following Psi therefore finds chains of equal pairs without a table of pairs. A cell is one
// symbol of the current sequence. The cells are stored in text order, so following Psi is moving to
// the next cell. Each cell links to the cell of the next row.
#pragma once

#include <limits>
#include <vector>

#include "indexes/lcsa/grammar.hpp"
#include "indexes/lcsa/levels.hpp"
#include "src/construct/suffix_array.hpp"
#include "src/succinct/bitmap.hpp"

namespace calzone {

template <class Symbol>
class PsiPairing {
 public:
  // Uses one Symbol of memory per row. `compress` uses a second Symbol and up to one more byte per
  // row.
  PsiPairing(const SuffixArray& suffixes, const PairingSettings& settings, const Job& job);

  // Longer chains go first, level by level.
  PairGrammar<Symbol> compress(uint64_t most_rules, const Job& job) &&;

 private:
  static constexpr Symbol kNone = std::numeric_limits<Symbol>::max();

  struct Cell {
    Symbol symbol;  // kNone once it has joined the cell before it
    Symbol next;    // kNone at the end of a piece
  };

  void make_cells(const Job& job);
  // Returns the number of pairs that it replaced.
  uint64_t pass(uint8_t level);
  uint64_t settle_chain(uint8_t level);
  void lower(std::span<const Symbol> positions, unsigned level);
  std::vector<uint64_t> number_cells(const Job& job);
  void keep_cells_from(uint64_t row, const Job& job);
  void collect_sequence(const Job& job);

  Buffer<Cell> cells_;
  // The positions of each piece's first row and of its last.
  std::vector<Symbol> piece_starts_;
  std::vector<Symbol> piece_ends_;
  // With the option max_phrase, the positions of the rows at which no rule may join two cells.
  std::optional<Bitmap::Builder> cuts_;

  PairGrammar<Symbol> grammar_;
  uint64_t most_rules_ = 0;
  // A chain is replaced at a level if it has at least least_lengths_[level] pairs. Chains only get
  // shorter, so each cell keeps the highest level at which it can still matter.
  std::vector<uint64_t> least_lengths_;
  CellLevels levels_;
  std::vector<Symbol> chain_;
  std::vector<Symbol> spent_;  // the cells of a batch whose level falls to 0
  typename PairGrammar<Symbol>::Rule chain_pair_{};
};

}  // namespace calzone
