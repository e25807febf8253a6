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

  // The filter has a bit for each few rows, which is set if one of them has a sample. It rejects at
  // least 7 of 8 rows on average, and takes 1 to 2 bytes per sample. Dense samples have none.
  static uint64_t filter_bytes(uint64_t rows, uint64_t rate) {
    return rate < kLeastFilteredRate ? 0 : ((rows >> filter_shift(rate)) / 64 + 1) * 8;
  }
  void add_filter(uint64_t rows, uint64_t rate);
  // A filter on disk would only add reads.
  bool has_filter() const { return !filter_.empty() && !filter_.is_guarded(); }

  // Lists the indexes of the steps whose rows may have a sample, and returns their number.
  size_t filter(std::span<const uint64_t> steps, uint16_t* listed) const {
    const uint64_t* const words = filter_.direct(0);
    const uint64_t last = filter_.size() - 1;
    const uint64_t shift = filter_shift_;
    for (const uint64_t step : steps) filter_.prefetch_direct(place_in(step) >> shift >> 6);
    size_t size = 0;
    for (size_t at = 0; at < steps.size(); ++at) {
      const uint64_t bit = place_in(steps[at]) >> shift;
      listed[size] = static_cast<uint16_t>(at);
      size += words[std::min(bit / 64, last)] >> bit % 64 & 1;
    }
    return size;
  }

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
    if (field.loading() ? field.has("filter") : !filter_.empty()) {
      field("filter_shift", filter_shift_);
      field("filter", filter_);
      field.require(filter_shift_ < 64, "filter_shift");
    }
    field("numbers", numbers_);
  }

 private:
  static constexpr uint64_t kLeastFilteredRate = 16;

  static unsigned filter_shift(uint64_t rate) { return bits_for(rate) - 4; }

  SparseSet rows_;
  Permutation numbers_;
  uint64_t filter_shift_ = 0;
  Array<uint64_t> filter_;
};

}  // namespace calzone
