// Matches with a few mismatches or edits.
//
// Cut into one more piece than there are errors, a pattern has a piece that matches exactly. A
// piece with many occurrences is first extended through the index, with errors, until few are left.
// The text around those is then compared with the pattern.
#pragma once

#include "src/search/band.hpp"
#include "src/search/common_prefixes.hpp"
#include "src/search/corpus.hpp"

namespace calzone {

struct Match {
  Range positions;
  unsigned distance = 0;
  bool is_reverse = false;
};

// Gives each position at which a match starts, once and in ascending order, with its least distance
// and the shortest match that has it.
class ApproximateSearch {
 public:
  // `pattern` must outlast it, and be longer than the number of errors. The caller will take no
  // more than `most` matches.
  ApproximateSearch(const Corpus& corpus, Bytes pattern, Tolerance tolerance, uint64_t most,
                    unsigned threads);

  // Nothing after the last.
  std::optional<Match> next();

  // Strings that some matches hold.
  struct Seeds {
    std::vector<std::string> strings;
    // From the start of each to where such a match starts, give or take the slack.
    std::vector<int64_t> shifts;
  };

 private:
  void locate_seeds();
  void compare_next_windows();
  // `text` starts at the first of `starts`, and goes as far as their matches can.
  void compare(Range starts, Bytes text);

  const Corpus& corpus_;
  Bytes pattern_;
  Tolerance tolerance_;
  unsigned threads_;
  CommonPrefixes prefixes_;
  Seeds seeds_;                // that are still to be located
  uint64_t scanned_ = 0;       // the text up to here is compared without seeds
  std::vector<Range> starts_;  // where matches may start, from the last
  uint64_t bytes_at_once_ = 4 * kKiB;
  std::vector<Match> found_;
  size_t taken_ = 0;
};

}  // namespace calzone
