// Suffix array samples at the text positions that are multiples of the sample rate. They map rows
// to positions, and positions to rows.
//
// The sampled rows are a sparse set. Their positions, in row order and divided by the rate, form a
// permutation. Extract uses the inverse of that permutation, so it needs no second table. At rate
// 64 on a text of 200 MiB, a sample uses 41 bits.
#pragma once

#include "src/construct/sorted_rows.hpp"
#include "src/succinct/permutation.hpp"
#include "src/succinct/sparse_set.hpp"

namespace calzone {

// The part of the samples that is read from the suffix array. The inverse permutation is built
// later, after the suffix array is freed.
struct TakenSamples {
  SparseSet rows;
  Packed numbers;

  TakenSamples() = default;
  TakenSamples(const SuffixArray& suffixes, uint64_t rate, const Job& job);
  TakenSamples(const SortedRows& sorted, uint64_t rate, const Job& job);
};

// A sample's index is its rank in row order. Its number is its position divided by the rate.
class Samples {
 public:
  static constexpr uint64_t kNone = SparseSet::kAbsent;
  static constexpr size_t kMostAtOnce = Permutation::kMostAtOnce;

  Samples() = default;
  Samples(TakenSamples taken, const Job& job, uint64_t stride = Permutation::kUsualStride)
      : rows_(std::move(taken.rows)), numbers_(std::move(taken.numbers), job, stride) {}

  // The index of the sample at `row`, or kNone.
  uint64_t index_at(uint64_t row) const { return rows_.find(row); }
  // Calls visit(row, index) for each sample within some rows.
  template <class Visit>
  void for_each_in(Range rows, Visit visit) const {
    rows_.for_each_in(rows, visit);
  }
  void prefetch_row(uint64_t row) const { rows_.prefetch(row); }

  uint64_t number(uint64_t index) const { return numbers_[index]; }
  void prefetch_number(uint64_t index) const { numbers_.prefetch(index); }

  // Replaces up to kMostAtOnce numbers by their rows.
  void to_rows(std::span<uint64_t> numbers) const {
    numbers_.invert(numbers);
    rows_.select_all(numbers);
  }

  void fields(Fields& field) {
    field.needed_for(Use::kLocate);
    field("rows", rows_);
    field("numbers", numbers_);
  }

 private:
  SparseSet rows_;
  Permutation numbers_;
};

}  // namespace calzone
