// A compiled search pattern: a regular expression, or a long list of plain strings. Thread-safe.
#pragma once

#include "src/base/pool.hpp"
#include "src/query/regex/matching/matcher.hpp"
#include "src/query/regex/matching/string_list.hpp"

namespace calzone {

class Expression {
 public:
  // Each line of `pattern` is an alternative.
  Expression(std::string_view pattern, RegexFlags flags);

  // One of these two is null.
  const Regex* regex() const { return regex_ ? &*regex_ : nullptr; }
  const StringList* list() const { return list_ ? &*list_ : nullptr; }

  // Returns the maximum length of a match in bytes, or more than 2^40 if there is none.
  uint64_t longest_match() const {
    return regex_ ? regex_->longest_match() : list_->longest_match();
  }

  // Returns work(matcher), with a matcher that no other thread is using.
  template <class Work>
  auto with_matcher(const Work& work) const {
    return matchers_.use(work);
  }

 private:
  std::optional<Regex> regex_;
  std::optional<StringList> list_;
  Pool<Matcher> matchers_;
};

}  // namespace calzone
