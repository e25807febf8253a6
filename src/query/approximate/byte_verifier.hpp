// Seeds and comparisons for a pattern of bytes. On a bidirectional index the seeds come from a
// search scheme. Otherwise a piece with many occurrences is extended to the left, allowing errors,
// until few occurrences are left.
#pragma once

#include "src/query/approximate/common_prefixes.hpp"
#include "src/query/approximate/seed_search.hpp"

namespace calzone {

// Of the matches with the least distance, it takes the shortest, unless the tolerance avoids gaps.
class ByteVerifier final : public Verifier {
 public:
  // `pattern` must outlive the verifier, and be longer than the number of errors.
  ByteVerifier(const Corpus& corpus, Bytes pattern, Tolerance tolerance)
      : Verifier(corpus, 0, pattern.size(), tolerance.slack()),
        pattern_(pattern),
        tolerance_(tolerance),
        prefixes_(pattern) {}

  Seeds seeds(const PlanCosts& costs) const override;
  void compare(Range starts, Bytes text, std::vector<Match>& found) override;

 private:
  // `text` begins at `offset` in the text of `prefixes_`, and has a match at this distance.
  Match with_fewest_gaps(Bytes text, uint64_t offset, unsigned distance);

  Bytes pattern_;
  Tolerance tolerance_;
  CommonPrefixes prefixes_;
};

}  // namespace calzone
