// Seeds and comparisons for a pattern of bases. A piece with IUPAC codes has a seed for each
// spelling.
#pragma once

#include "src/query/approximate/bases.hpp"
#include "src/query/approximate/seed_search.hpp"
#include "src/query/approximate/start_distances.hpp"

namespace calzone {

// A match covers the pattern's core. Of those with the least distance, it has the fewest gaps.
class BaseVerifier final : public Verifier {
 public:
  BaseVerifier(const Corpus& corpus, const BasePattern& pattern, BaseRules rules)
      : Verifier(corpus, pattern.core.begin, pattern.sets.size() - pattern.core.begin,
                 rules.tolerance.slack()),
        pattern_(pattern),
        rules_(rules) {}

  Seeds seeds(const PlanCosts& costs) const override;
  void compare(Range starts, Bytes text, std::vector<Match>& found) override {
    compare(starts, text, false, found);
  }
  // With `needs_only_nearest`, it may leave out the matches that are further than another.
  void compare(Range starts, Bytes text, bool needs_only_nearest, std::vector<Match>& found);

 private:
  const BasePattern& pattern_;
  BaseRules rules_;
  std::optional<StartDistances> distances_;  // with edits
};

}  // namespace calzone
