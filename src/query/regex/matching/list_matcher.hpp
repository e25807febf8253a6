// The matcher of a list of plain strings.
#pragma once

#include "src/query/regex/matching/matcher.hpp"
#include "src/query/regex/matching/string_list.hpp"

namespace calzone {

class ListMatcher final : public Matcher {
 public:
  explicit ListMatcher(const StringList& list) : list_(list), flags_(list.flags()) {}

  std::optional<Range> first_line(std::string_view lines) override;
  bool for_each_longest(std::string_view line, Range within, const Visit& visit) override;
  bool for_each_pair(std::string_view line, Range within, const Visit& visit) override;
  Settled settle(std::string_view line, Range starts) override;

 private:
  // Calls take(match) for each non-empty match, by ascending end, until `take` returns false.
  template <class Take>
  bool for_each_match(std::string_view text, Range within, Take take) const;
  // Whether an occurrence meets the conditions on character, word and line boundaries.
  bool accepts(std::string_view text, Range found) const;

  const StringList& list_;
  RegexFlags flags_;
};

}  // namespace calzone
