// Computes Psi over any BWT. Psi maps a row to the row of the suffix that is one byte shorter. That
// requires select, but a BWT supports only rank. Psi is therefore sampled at every kStep-th row.
// Other values are found between two samples, with a few rank queries that are close together.
#pragma once

#include "src/construct/sorted_rows.hpp"
#include "src/engine/stepper.hpp"

namespace calzone {

class PsiHints {
 public:
  PsiHints() = default;
  PsiHints(const SortedRows& sorted, const Counts& counts, const Job& job);

  // The first byte of a row's suffix, for a row that is not 0.
  uint8_t first_byte(uint64_t row) const {
    return byte_of(partition_index(1, Symbols::kAlphabet,
                                   [&](uint64_t symbol) { return starts_[symbol] <= row; }) -
                   1);
  }

  void prefetch(uint64_t row) const { hints_.prefetch(row / kStep); }

  // Returns some row between Psi of the first of `rows` and Psi of the last, inclusive. All of
  // `rows` must start with the same byte.
  uint64_t somewhere_after(Range rows, const Stepper& bwt) const;

  void fields(Fields& field) {
    field("starts", starts_);
    field("hints", hints_);
  }

 private:
  static constexpr uint64_t kStep = 32;

  Array<uint64_t> starts_;  // of each symbol's rows, and the end
  Packed hints_;
};

}  // namespace calzone
