// Where the suffixes of the tail fall among those of the block before it, by backward search
// through the block's BWT (Ferragina, Gagie and Manzini, 2012).
//
// The tail is cut into lanes, whose first rows are found by bisection. Each thread takes many lanes
// in step, so that their cache misses overlap.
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

  // `bytes` are the block's, and `suffixes` from sort_block, in which the whole block has the row
  // `first_row`.
  TailSearch(const TextSource& text, Range block, Bytes bytes, const SuffixArray& suffixes,
             uint64_t first_row, const OrderBits& order, const Job& job);

  uint64_t whole_tail_row() const { return whole_tail_row_; }

  // Writes, for each of the block's suffixes in order, how many of the tail's come just before it.
  // The tail's order bits are then relative to the block's start. `report` is told of the steps
  // taken.
  void run(Bwt bwt, Spool& gaps, const std::function<void(uint64_t steps)>& report);

 private:
  static constexpr size_t kLanes = 128;
  static constexpr size_t kBurst = 32;  // lanes whose lines are fetched together
  static constexpr uint64_t kStepsAtOnce = 8 * kKiB;

  // A suffix's row is that of the first of the block's suffixes that is greater.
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
