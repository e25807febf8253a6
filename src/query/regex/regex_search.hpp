// Searches an index for a regular expression. The index supplies candidate positions (see
// regex_plan.hpp), and the text there is extracted and matched. A match lies within one line.
#pragma once

#include "src/query/regex/line_search.hpp"
#include "src/query/regex/regex_plan.hpp"

namespace calzone {

class RegexSearch {
 public:
  // `expression` must outlive the search. `required` is the result of required_strings. `most` is
  // the most results that the caller will request. `threads` may grow meanwhile.
  RegexSearch(const Corpus& corpus, const Expression& expression,
              std::optional<RequiredStrings> required, const unsigned& threads, uint64_t most);

  // Visits the lines that have a match, in order.
  void for_each_line(LineSettings settings, const LineSearch::Visit& visit) const;

  const Expression& expression() const { return expression_; }

  // Visits the non-empty matches as text positions: the leftmost-longest matches in order, or every
  // pair of a start and an end.
  void for_each_match(bool every_pair, const Matcher::Visit& visit) const;

 private:
  class MatchReporter;

  // Returns the end of the text to scan. Later matches are found through the required strings.
  uint64_t scan_end() const;
  // Returns the sorted positions of the required strings, from `from` on.
  std::vector<uint64_t> candidates(uint64_t from) const;

  // Returns the position from which matches are wanted next, or UINT64_MAX.
  uint64_t scan_matches(uint64_t end, MatchReporter& reporter) const;
  void match_around(std::span<const uint64_t> positions, uint64_t from,
                    MatchReporter& reporter) const;

  const Corpus& corpus_;
  const Expression& expression_;
  const unsigned& threads_;
  uint64_t most_;
  std::optional<RequiredStrings> required_;
};

}  // namespace calzone
