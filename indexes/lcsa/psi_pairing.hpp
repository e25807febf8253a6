// Re-Pair (Larsson and Moffat, 2000) on the differences of a suffix array, guided by Psi (Gonzalez,
// 2008).
//
// Within a run of the BWT, the pair of differences at a row comes again at the row of the next text
// position. So following Psi finds chains of equal pairs with no table of pairs. The cells here are
// kept in text order, where following Psi is moving to the next cell, and each links to the cell of
// the next row.
#pragma once

#include <limits>
#include <vector>

#include "indexes/lcsa/levels.hpp"
#include "src/construct/suffix_array.hpp"

namespace calzone {

// A symbol is a difference modulo 2^value_bits, or that power plus a rule's number.
template <class Symbol>
struct PairGrammar {
  struct Rule {
    Symbol left;
    Symbol right;
  };

  unsigned value_bits = 0;
  // A rule uses only earlier ones, and those that were made first replaced the longest chains.
  uint64_t rules = 0;
  Buffer<Rule> pairs;
  Buffer<uint8_t> lengths;  // in values, less one

  // What is left of the differences from each row to the next, in pieces.
  std::vector<std::span<Symbol>> sequence;
  Buffer<Symbol> symbols;  // of all pieces

  bool is_rule(uint64_t symbol) const { return symbol >> value_bits != 0; }
  uint64_t rule_of(uint64_t symbol) const { return symbol - (uint64_t{1} << value_bits); }
  uint64_t length_of(uint64_t symbol) const {
    return is_rule(symbol) ? lengths[rule_of(symbol)] + 1 : 1;
  }
};

// No rule spans two pieces of the sequence, so they can be read side by side.
constexpr uint64_t kPieceRows = uint64_t{1} << 16;
constexpr unsigned kMostEffort = 5;

template <class Symbol>
class PsiPairing {
 public:
  // Takes a symbol of memory a row, and `compress` takes a second and up to a byte.
  PsiPairing(const SuffixArray& suffixes, const Job& job);

  // Longer chains go first, in steps that shrink as `effort` grows; at 0 they go as they come.
  PairGrammar<Symbol> compress(unsigned effort, uint64_t most_rules, const Job& job) &&;

 private:
  static constexpr Symbol kNone = std::numeric_limits<Symbol>::max();

  struct Cell {
    Symbol symbol;  // kNone once it has joined the cell before it
    Symbol next;    // kNone at the end of a piece
  };

  void make_cells(const Job& job);
  // Gives the number of pairs that it replaced.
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
