// Chooses the sequences of suffix array differences that are worth storing in an in-memory
// dictionary. It scans the suffix array twice.
//
// A stretch of rows with the same BWT symbol has the same differences as the rows that LF maps it
// to, so stretches of differences repeat. The first scan counts the pairs of adjacent differences.
// The second scan adds each stretch of frequent pairs to the dictionary at its first occurrence.
#pragma once

#include <span>
#include <vector>

#include "src/construct/sorted_rows.hpp"

namespace calzone {

// Upper bounds on the number of occurrences of each pair. It is a count-min sketch (Cormode and
// Muthukrishnan, 2005) with one-byte cells. Both cells of a pair are in the same cache line.
class PairCounts {
 public:
  explicit PairCounts(uint64_t size) : cells_(round_up(size + 1, kCacheLine)) {}

  // `differences` has each row's position minus the position of the previous row.
  void add(std::span<const Row> rows, std::span<const uint64_t> differences);

  // For each difference, the count of the pair that it starts.
  std::vector<uint8_t> counts_of(std::span<const uint64_t> differences, const Job& job) const;

  // The least count, from 2 up, that at most `pairs` pairs have reached.
  unsigned threshold(uint64_t pairs) const;

 private:
  std::array<uint8_t*, 2> cells_of(std::span<const uint64_t> differences, size_t at) const;

  Buffer<uint8_t> cells_;
  std::array<uint64_t, UINT8_MAX + 1> reached_{};
};

class Dictionary {
 public:
  static constexpr uint64_t kLongestMatch = 64;

  struct Match {
    uint64_t at;     // among the differences
    uint64_t start;  // in the dictionary
    uint64_t length;
  };

  // capacity_for returns how many differences fit in `bytes`. memory_for returns the memory needed
  // to build a dictionary of that capacity.
  static uint64_t capacity_for(uint64_t bytes, uint64_t rows);
  static uint64_t memory_for(uint64_t capacity, uint64_t rows);

  Dictionary(const PairCounts& counts, uint64_t capacity, uint64_t rows);

  // Call this for each batch in order. Returns the stretches of the batch that are in the
  // dictionary, including those that this call adds.
  std::vector<Match> parse(std::span<const uint64_t> differences, const Job& job);

  Packed finish() &&;

 private:
  uint64_t home_of(uint64_t first, uint64_t second) const;
  // Returns the pair's slot in the hash table. It contains the pair's index in the dictionary plus
  // 1, or 0 if the pair is absent.
  uint32_t& slot_of(uint64_t first, uint64_t second) const;
  void add(std::span<const uint64_t> differences, std::span<const uint8_t> counts);
  void lower_threshold_if_behind();

  const PairCounts& counts_;
  uint64_t capacity_;
  uint64_t rows_;
  // A stretch starts at a pair whose count is at least threshold_. It continues through pairs whose
  // count is at least least_count_.
  unsigned threshold_;
  unsigned least_count_;
  PackedBuilder values_;
  uint64_t size_ = 0;
  Buffer<uint32_t> slots_;
  uint64_t rows_seen_ = 0;
  uint64_t periods_ = 0;
};

}  // namespace calzone
