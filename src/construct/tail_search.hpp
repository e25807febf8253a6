// Ranks the suffixes of the tail among the suffixes of the block before it, by backward search in
// the block's BWT (Ferragina, Gagie and Manzini, 2012).
//
// The tail is cut into lanes, and a binary search finds the first row of each lane. Each thread
// advances many lanes together, so that their cache misses overlap.
#pragma once

#include <vector>

#include "src/construct/byte_ranks.hpp"
#include "src/construct/gap_counts.hpp"
#include "src/construct/order_bits.hpp"
#include "src/construct/suffix_array.hpp"
#include "src/construct/text_source.hpp"

namespace calzone {

class TailSearch {
 public:
  static constexpr uint64_t kMemoryPerThread = 2 * kMiB;

  // `bytes` is the block, and `suffixes` is its result from sort_block. `first_row` is the row of
  // the block's first position.
  TailSearch(const TextSource& text, Range block, Bytes bytes, const SuffixArray& suffixes,
             uint64_t first_row, const OrderBits& order, const Job& job);

  uint64_t whole_tail_row() const { return whole_tail_row_; }

  // For each suffix of the block, in sorted order, writes how many suffixes of the tail directly
  // precede it. Also updates the tail's order bits to compare with the suffix at the block's start.
  // `report` receives the number of steps taken.
  void run(Bwt bwt, Spool& gaps, const std::function<void(uint64_t steps)>& report);

 private:
  static constexpr size_t kLanes = 128;
  static constexpr size_t kBurst = 32;  // lanes whose lines are fetched together
  static constexpr uint64_t kStepsAtOnce = 8 * kKiB;

  // The row of a tail suffix is the row of the first greater suffix of the block.
  struct Lane {
    Range lengths;  // of the suffixes still to count
    uint64_t row;   // of the first of them
  };

  uint64_t find_row(uint64_t length, Bytes bytes, const SuffixArray& suffixes) const;
  void advance(std::span<Lane> lanes, const ByteRanks& ranks, GapCounts& counts);

  const TextSource& text_;
  const OrderBits& order_;
  const Job& job_;
  uint64_t tail_;
  uint64_t first_row_;
  uint8_t last_byte_;
  std::vector<Lane> lanes_;
  uint64_t whole_tail_row_;
};

}  // namespace calzone
