// Regular expressions on an index. The index proposes places (regex_plan), and the text there is
// read and matched. A match lies within one line.
#pragma once

#include "src/regex/matcher.hpp"
#include "src/search/lines.hpp"
#include "src/search/regex_plan.hpp"

namespace calzone {

class RegexSearch {
 public:
  // `regex`, and `matcher` which is of it, must outlast it. `required` is what required_strings
  // gave. The caller will take no more than `most` results.
  RegexSearch(const Corpus& corpus, const Regex& regex, Matcher& matcher,
              std::optional<RequiredStrings> required, unsigned threads, uint64_t most);

  struct LineSettings {
    bool numbers = false;
    bool zero_ends_line = false;
  };

  // The lines that have a match, in order.
  void for_each_line(LineSettings settings,
                     const std::function<uint64_t(const Line&, uint64_t number)>& visit);

  Matcher& matcher() { return matcher_; }

  // The matches that are not empty, as positions: the leftmost-longest in order, or every pair.
  void for_each_match(bool every_pair, const Matcher::Visit& visit);

 private:
  // The text up to here is scanned, and the required strings find the matches after it.
  uint64_t scan_end() const;
  // Of the required strings, ascending, from `from` on.
  std::vector<uint64_t> candidates(uint64_t from) const;

  // Reports the matches within part of a line. False if the caller has stopped.
  using MatchWithin = std::function<bool(const Line&, Range within)>;
  // Gives the position from which matches are wanted next, or UINT64_MAX.
  uint64_t scan_matches(uint64_t end, bool every_pair, const Matcher::Visit& visit);
  bool match_within(const Line& line, Range within, bool every_pair, const Matcher::Visit& visit);
  void match_around(std::span<const uint64_t> positions, uint64_t from,
                    const MatchWithin& match) const;

  const Corpus& corpus_;
  const Regex& regex_;
  Matcher& matcher_;
  unsigned threads_;
  uint64_t most_;
  std::optional<RequiredStrings> required_;
};

}  // namespace calzone
