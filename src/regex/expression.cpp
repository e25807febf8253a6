#include "src/regex/expression.hpp"

#include "src/regex/list_matcher.hpp"
#include "src/regex/regex_matcher.hpp"

namespace calzone {
namespace {

bool is_list(std::string_view pattern, RegexFlags flags) {
  // Up to so many strings are found faster as needles.
  constexpr ptrdiff_t kFewStrings = 16;
  if (!flags.fixed && pattern.find_first_of("\\.[()*+?{|^$") != std::string_view::npos)
    return false;
  if (pattern.size() > Regex::kLongest) return flags.fixed || pattern.find('\n') != pattern.npos;
  // The index can search for the cases of a letter beyond ASCII only through an expression.
  const auto is_ascii = [](uint8_t byte) { return byte < 0x80; };
  return std::ranges::count(pattern, '\n') >= kFewStrings &&
         (!flags.any_case || std::ranges::all_of(pattern, is_ascii));
}

}  // namespace

Expression::Expression(std::string_view pattern, RegexFlags flags)
    : matchers_([this]() -> std::unique_ptr<Matcher> {
        if (list_) return std::make_unique<ListMatcher>(*list_);
        return std::make_unique<RegexMatcher>(*regex_);
      }) {
  if (is_list(pattern, flags)) {
    list_.emplace(pattern, flags);
  } else {
    regex_.emplace(pattern, flags);
  }
  // An expression that is too large fails here, even if no line is ever matched.
  with_matcher([](Matcher& /*unused*/) {});
}

}  // namespace calzone
