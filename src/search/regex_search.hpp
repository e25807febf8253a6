// Regular expressions on an index. The index proposes places (regex_plan), and the text there is
// read and matched. A match lies within one line.
#pragma once

#include "src/search/line_search.hpp"
#include "src/search/regex_plan.hpp"

namespace calzone {

class RegexSearch {
 public:
  // `expression` must outlast it. `required` is what required_strings gave. The caller will take no
  // more than `most` results.
  RegexSearch(const Corpus& corpus, const Expression& expression,
              std::optional<RequiredStrings> required, unsigned threads, uint64_t most);

  // The lines that have a match, in order.
  void for_each_line(LineSettings settings, const LineSearch::Visit& visit) const;

  const Expression& expression() const { return expression_; }

  // The matches that are not empty, as positions: the leftmost-longest in order, or every pair.
  void for_each_match(bool every_pair, const Matcher::Visit& visit) const;

 private:
  class MatchReporter;

  // The text up to here is scanned, and the required strings find the matches after it.
  uint64_t scan_end() const;
  // Of the required strings, ascending, from `from` on.
  std::vector<uint64_t> candidates(uint64_t from) const;

  // Gives the position from which matches are wanted next, or UINT64_MAX.
  uint64_t scan_matches(uint64_t end, MatchReporter& reporter) const;
  void match_around(std::span<const uint64_t> positions, uint64_t from,
                    MatchReporter& reporter) const;

  const Corpus& corpus_;
  const Expression& expression_;
  unsigned threads_;
  uint64_t most_;
  std::optional<RequiredStrings> required_;
};

}  // namespace calzone
