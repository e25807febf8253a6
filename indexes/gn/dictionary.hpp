// Choosing, in two scans of a suffix array, the stretches of its differences that are worth keeping
// in memory.
//
// A stretch of rows with one BWT symbol has the same differences as the rows that it leads to, so
// stretches come again and again. The first scan counts the pairs of neighbouring differences. In
// the second, a stretch of frequent pairs joins the dictionary where it is first met.
#pragma once

#include <span>
#include <vector>

#include "src/construct/sorted_rows.hpp"

namespace calzone {

// How often each pair occurs, or a little more: a count-min sketch (Cormode and Muthukrishnan,
// 2005) of bytes, with both cells of a pair in one cache line.
class PairCounts {
 public:
  explicit PairCounts(uint64_t size) : cells_(round_up(size + 1, kCacheLine)) {}

  // `differences` has, for each row, the one that leads to it.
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

  // The differences that fit in `bytes`, and the memory that building so many takes.
  static uint64_t capacity_for(uint64_t bytes, uint64_t rows);
  static uint64_t memory_for(uint64_t capacity, uint64_t rows);

  Dictionary(const PairCounts& counts, uint64_t capacity, uint64_t rows);

  // For each batch in turn: the stretches of it that the dictionary has, or now gets.
  std::vector<Match> parse(std::span<const uint64_t> differences, const Job& job);

  Packed finish() &&;

 private:
  uint64_t home_of(uint64_t first, uint64_t second) const;
  // One more than where the pair is, or else 0 in the slot where that belongs.
  uint32_t& slot_of(uint64_t first, uint64_t second) const;
  void add(std::span<const uint64_t> differences, std::span<const uint8_t> counts);
  void lower_threshold_if_behind();

  const PairCounts& counts_;
  uint64_t capacity_;
  uint64_t rows_;
  // A stretch starts at a pair that is this frequent, and goes on through those somewhat rarer.
  unsigned threshold_;
  unsigned least_count_;
  PackedBuilder values_;
  uint64_t size_ = 0;
  Buffer<uint32_t> slots_;
  uint64_t rows_seen_ = 0;
  uint64_t periods_ = 0;
};

}  // namespace calzone
