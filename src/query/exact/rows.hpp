// Operations on single BWT rows: backward search, LF, Psi, and conversion to and from text
// positions. The caller must check the arguments.
#pragma once

#include "src/base/error.hpp"
#include "src/collection/corpus.hpp"

namespace calzone {

class RowSteps {
 public:
  // Fails if the corpus has no BWT, or one that changes.
  explicit RowSteps(const Corpus& corpus);

  uint64_t rows() const { return rows_; }

  // Both return {0, 0} if there are no rows.
  Range find(Bytes pattern) const;
  Range extend(Range rows, uint8_t byte) const;

  struct Back {
    std::optional<uint8_t> byte;  // none for the row of the whole text, which leads to row 0
    uint64_t row;
  };
  Back lf(uint64_t row) const;
  uint64_t psi(uint64_t row) const;

  void to_positions(std::span<uint64_t> rows) const;
  uint64_t row_of(uint64_t position) const;

 private:
  uint64_t checked(uint64_t row) const { return row < rows_ ? row : (fail_damaged(), 0); }
  // The samples that the option lcp added, if it added any.
  const Samples* tree_samples() const;
  std::optional<uint64_t> sampled_row(uint64_t number) const;
  TakenSamples invert_samples() const;
  uint64_t search_for_row(uint64_t position) const;

  const Corpus& corpus_;
  const Stepper& bwt_;
  uint64_t rows_;
  uint64_t rate_;
};

}  // namespace calzone
