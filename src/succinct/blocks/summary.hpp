// The statistics that determine a block's size in each form, without coding the block. The
// summaries of adjacent blocks can be merged, so a partitioning algorithm can try many blocks
// cheaply.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "src/succinct/blocks/block.hpp"

namespace calzone {

// The maximum number of rows in a block of any form except kOneSymbol.
constexpr uint64_t kMostBlockRows = UINT16_MAX;

struct Coding {
  Form form;
  uint64_t size;             // with the header
  unsigned length_bits = 0;  // for kRuns
};

class Summary {
 public:
  struct Tally {
    uint16_t symbol;
    uint32_t count;
  };

  Summary() = default;
  // For 1 to kMostBlockRows symbols, none of them the terminator.
  explicit Summary(std::span<const uint16_t> symbols);

  void append(const Summary& next);
  void clear();

  uint64_t rows() const { return rows_; }
  // By ascending count.
  std::span<const Tally> tallies() const { return tallies_; }

  // These return nothing if the block does not fit the form. Both require at least two letters.
  std::optional<Coding> as_runs(unsigned row_bits) const;
  template <unsigned kDigitBits>
  std::optional<Coding> as_tree(unsigned row_bits) const;

 private:
  static constexpr std::array<unsigned, 9> kLengthBits = {1, 2, 3, 4, 5, 6, 7, 8, 16};

  struct Run {
    uint16_t symbol = 0;
    uint32_t length = 0;
  };

  void count_run(uint32_t length, uint32_t times);

  uint64_t rows_ = 0;
  std::vector<Tally> tallies_;
  // For each width in kLengthBits, the number of runs after long runs are split to fit it.
  std::array<uint32_t, kLengthBits.size()> runs_{};
  Run first_;
  Run last_;
};

// Calls visit(symbol, length) for each run.
template <class Visit>
void for_each_run(std::span<const uint16_t> symbols, Visit visit) {
  size_t start = 0;
  // Listing where the runs end, with no branch, is quicker than finding each end in turn.
  std::array<uint32_t, 256> ends;
  for (size_t first = 0; first < symbols.size(); first += ends.size()) {
    const size_t stop = std::min(symbols.size() - 1, first + ends.size());
    size_t listed = 0;
    for (size_t at = first; at < stop; ++at) {
      ends[listed] = static_cast<uint32_t>(at + 1 - first);
      listed += symbols[at] != symbols[at + 1] ? 1 : 0;
    }
    for (size_t run = 0; run < listed; ++run) {
      visit(symbols[start], first + ends[run] - start);
      start = first + ends[run];
    }
  }
  if (!symbols.empty()) visit(symbols[start], symbols.size() - start);
}

}  // namespace calzone
