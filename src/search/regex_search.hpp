// Regular expressions on an index. The index proposes places (regex_plan), and the text there is
// read and matched. A match lies within one line.
#pragma once

#include "src/regex/matcher.hpp"
#include "src/search/lines.hpp"

namespace calzone {

class RegexSearch {
 public:
  RegexSearch(const Corpus& corpus, std::string_view pattern, RegexFlags flags, unsigned threads);

  struct LineSettings {
    bool numbers = false;
    bool zero_ends_line = false;
  };

  // The lines that have a match, in order.
  void for_each_line(LineSettings settings,
                     const std::function<uint64_t(const Line&, uint64_t number)>& visit);

  // The leftmost-longest matches in a line, as offsets.
  std::vector<Range> matches_in(std::string_view line);

  // The matches that are not empty, as positions: the leftmost-longest in order, or every pair.
  void for_each_match(bool every_pair, const Matcher::Visit& visit);

 private:
  // Ascending, or nothing if the whole text is to be read.
  std::optional<std::vector<uint64_t>> candidates() const;
  void match_around(std::span<const uint64_t> positions, uint64_t reach,
                    const std::function<bool(const Line&, Range within)>& match) const;

  const Corpus& corpus_;
  Regex regex_;
  Matcher matcher_;
  Job job_;
};

}  // namespace calzone
