// Seed and verify: finds matches with mismatches or edits in one shard, on any backend.
//
// If a pattern is cut into one more piece than the number of errors, some piece must match exactly.
// The text around each occurrence of a piece is compared with the pattern. If that would cost more
// than a scan, the whole text is compared. A Verifier supplies what depends on the kind of pattern.
#pragma once

#include "src/query/plan_costs.hpp"
#include "src/query/query.hpp"

namespace calzone {

// Strings such that every match contains one of them. They are given as such, or by their rows.
struct Seeds {
  std::vector<std::string> strings;
  std::vector<Range> rows;
  // For each seed, the offset from its start to the match's start, within Verifier::slack.
  std::vector<int64_t> shifts;
  uint64_t occurrences = 0;
  uint64_t cost = 0;  // in steps, of choosing them and of verifying their occurrences
};

class Verifier {
 public:
  virtual ~Verifier() = default;

  virtual Seeds seeds(const PlanCosts& costs) const = 0;

  // For each start that has a match, appends the one with the least distance. `text` has the
  // positions window_of(starts).
  virtual void compare(Range starts, Bytes text, std::vector<Match>& found) = 0;

  // Returns the text that matches from these starts can cover.
  Range window_of(Range starts) const {
    return {starts.begin - std::min(starts.begin, before_),
            std::min(starts.end - 1 + after_ + slack_, corpus_.length())};
  }

 protected:
  // Without edits, a match needs `before` bytes before its start, and `after` bytes from its start
  // on.
  Verifier(const Corpus& corpus, uint64_t before, uint64_t after, unsigned slack)
      : corpus_(corpus), before_(before), after_(after), slack_(slack) {}

  const Corpus& corpus_;

 private:
  friend class SeedSearch;

  uint64_t before_;
  uint64_t after_;
  unsigned slack_;
};

// Returns each position at which a match starts, once and in ascending order.
class SeedSearch {
 public:
  // `most` is the most matches that the caller will request. `threads` may grow meanwhile.
  SeedSearch(Verifier& verifier, uint64_t most, const unsigned& threads);

  // Returns nothing after the last match.
  std::optional<Match> next();

 private:
  void find_starts();
  void compare_next_windows();

  Verifier& verifier_;
  const Corpus& corpus_ = verifier_.corpus_;
  const unsigned& threads_;
  Seeds seeds_;                // that are still to be located
  uint64_t scanned_ = 0;       // the text up to here is compared without seeds
  std::vector<Range> starts_;  // where matches may start, in descending order
  uint64_t bytes_at_once_ = 4 * kKiB;
  std::vector<Match> found_;
  size_t taken_ = 0;
};

}  // namespace calzone
