// Matches with a few mismatches or edits.
//
// If a pattern is cut into one more piece than the number of errors, some piece must match exactly.
// A piece with many occurrences is first extended through the index, allowing errors, until few
// occurrences are left. The text around those occurrences is then compared with the pattern.
#pragma once

#include "src/collection/corpus.hpp"
#include "src/query/approximate/band.hpp"
#include "src/query/approximate/common_prefixes.hpp"

namespace calzone {

struct Match {
  Range positions;
  unsigned distance = 0;
  bool is_reverse = false;
  uint8_t gaps = 0;  // with Tolerance::avoids_gaps, GappedAlignment::gap_rank
};

// Returns each position at which a match starts, once and in ascending order. The match at a
// position has the least distance. It is the shortest such match, unless the tolerance avoids gaps.
class ApproximateSearch {
 public:
  // `pattern` must outlive the search, and be longer than the number of errors. `most` is the most
  // matches that the caller will request.
  ApproximateSearch(const Corpus& corpus, Bytes pattern, Tolerance tolerance, uint64_t most,
                    unsigned threads);

  // Returns nothing after the last match.
  std::optional<Match> next();

  // Strings such that every match contains one of them.
  struct Seeds {
    std::vector<std::string> strings;
    // For each string, the offset from its start to the match's start, within Tolerance::slack.
    std::vector<int64_t> shifts;
  };

 private:
  void locate_seeds();
  void compare_next_windows();
  // `text` begins at starts.begin, and extends as far as a match from these starts can.
  void compare(Range starts, Bytes text);
  // `text` begins at `offset` in the text of `prefixes_`, and has a match at this distance.
  Match with_fewest_gaps(Bytes text, uint64_t offset, unsigned distance);

  const Corpus& corpus_;
  Bytes pattern_;
  Tolerance tolerance_;
  unsigned threads_;
  CommonPrefixes prefixes_;
  Seeds seeds_;                // that are still to be located
  uint64_t scanned_ = 0;       // the text up to here is compared without seeds
  std::vector<Range> starts_;  // where matches may start, in descending order
  uint64_t bytes_at_once_ = 4 * kKiB;
  std::vector<Match> found_;
  size_t taken_ = 0;
};

}  // namespace calzone
