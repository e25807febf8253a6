// Estimates the cost of two search strategies on one index, in steps of the engine. One strategy
// scans the whole text. The other locates candidates and reads the text around each.
#pragma once

#include "src/collection/corpus.hpp"

namespace calzone {

class PlanCosts {
 public:
  // The nanoseconds per byte of comparing a text with a pattern, allowing errors.
  static constexpr double kApproximateMatching = 15;

  // The search reads `around` bytes per candidate, and spends `matching` nanoseconds per byte.
  PlanCosts(const Corpus& corpus, uint64_t around, double matching)
      : length_(corpus.length()), can_locate_(corpus.can_locate()) {
    const Costs costs = corpus.costs();
    byte_ = (costs.byte + matching) / costs.step;
    candidate_ = (kHandling + costs.occurrence + costs.piece) / costs.step +
                 static_cast<double>(around) * byte_;
  }

  uint64_t scan() const { return rounded(static_cast<double>(length_) * byte_); }

  uint64_t candidates(uint64_t number) const {
    return number > 0 && !can_locate_ ? kMost : rounded(static_cast<double>(number) * candidate_);
  }

  // Returns how many bytes to scan before locating `number` candidates. A search that stops after
  // `most` results may find them faster at the start of the text than by locating every candidate.
  uint64_t head_start(uint64_t number, uint64_t most) const {
    // If the scan finds too few, it has added an eighth to the time.
    const uint64_t allowance =
        std::min(length_, rounded(static_cast<double>(number) * candidate_ / byte_ / 8));
    return most < number && length_ / number < allowance / (most + 1) ? allowance : 0;
  }

 private:
  // Nanoseconds to sort a candidate and to find its document.
  static constexpr double kHandling = 300;
  // More than the cost of any scan, but small enough that sums do not overflow.
  static constexpr uint64_t kMost = 1024 * kMaxTextLength;

  static uint64_t rounded(double steps) {
    return static_cast<uint64_t>(std::min(steps, static_cast<double>(kMost)));
  }

  uint64_t length_;
  bool can_locate_;
  double byte_;
  double candidate_;
};

}  // namespace calzone
