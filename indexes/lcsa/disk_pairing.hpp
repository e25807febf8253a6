// Re-Pair guided by Psi, with the cells in scratch files (Gonzalez, 2008, section 6.5).
//
// A cell is one symbol of the current sequence, and the cells stay in row order. In each round,
// every cell sends its pair, as a question, to the chunk that contains its text position. A chunk
// fits in memory, and within it the equal pairs of a chain are adjacent. The chunk answers each
// question with the pair's chain. The answers are in the order of the questions, so nothing needs
// sorting. Two cells are then joined if their chain is longer than the chains of the neighbouring
// pairs.
#pragma once

#include "indexes/lcsa/grammar.hpp"
#include "src/construct/sorted_rows.hpp"

namespace calzone {

template <class Symbol>
class DiskPairing {
 public:
  // The memory per rule until the forest is written: its pair, its length, its place and its
  // leaves.
  static constexpr uint64_t kLeafBytesPerRule = 3 * sizeof(Symbol) / 2;
  static constexpr uint64_t kBytesPerRule = 2 * sizeof(Symbol) + 9 + kLeafBytesPerRule;

  // least_memory returns the minimum for the constructor's `memory`. memory_for_buffers returns the
  // additional memory for I/O buffers.
  static uint64_t least_memory(uint64_t rows) {
    return std::max(4 * kMiB, rows * sizeof(Symbol) / 16);
  }
  static uint64_t memory_for_buffers(uint64_t rows) {
    return divide_up(rows, chunk_size(least_memory(rows))) * (64 * kKiB + kReadBuffer) +
           kPieceRows * 7 * sizeof(Symbol);
  }

  // Calls see(first row, rows) for each batch too.
  DiskPairing(const SortedRows& rows, const PairingSettings& settings, uint64_t memory,
              const Job& job, const SortedRows::Visit& see);

  // It makes no more rules than its memory holds.
  PairGrammar<Symbol> compress(uint64_t most_rules, const Job& job) &&;

 private:
  static constexpr uint64_t kReadBuffer = 16 * kKiB;

  struct Cell {
    Symbol position;
    Symbol symbol;
    uint8_t length;
    // Whether the pair that starts here may still be replaced. A chain never gets longer.
    bool is_open;
  };

  // The answer to an open cell. A length of 0 closes it.
  struct Chain {
    Symbol number;
    Symbol length;
  };

  // The questions of one round, with the cells that asked them.
  struct Questions {
    Extent cells;
    std::vector<Extent> by_chunk;
    uint64_t count = 0;
  };
  class Asker;

  // A chunk uses memory that the rules will need only later.
  static uint64_t chunk_size(uint64_t memory) { return memory / 3 / sizeof(Chain); }

  static void read_piece(ExtentReader& reader, std::vector<Cell>& cells);
  // Calls visit(slots) for each chain of a chunk's questions.
  template <class Visit>
  void for_each_chain(const Extent& questions, std::span<Chain> slots, Visit visit) const;
  uint64_t least_length(std::span<Chain> slots, uint64_t most_chains, const Job& job) const;
  std::vector<Extent> answer(uint64_t& chains, const Job& job) const;
  void join_cells(const std::vector<Extent>& answers, uint64_t chains, bool may_wait,
                  const Job& job);
  void collect_sequence(const Job& job);

  PairingSettings settings_;
  uint64_t rows_;
  uint64_t memory_;
  uint64_t chunk_size_;
  uint64_t most_rules_ = 0;
  Questions questions_;
  PairGrammar<Symbol> grammar_;
};

}  // namespace calzone
