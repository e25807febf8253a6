#include "src/query/regex/matching/expression.hpp"

#include "src/query/regex/matching/inverted_matcher.hpp"
#include "src/query/regex/matching/list_matcher.hpp"
#include "src/query/regex/matching/regex_matcher.hpp"

namespace calzone {
namespace {

bool is_list(std::string_view pattern, RegexFlags flags) {
  // Up to this many strings are found faster as the needles of an expression.
  constexpr ptrdiff_t kFewStrings = 16;
  if (!flags.fixed && pattern.find_first_of("\\.[()*+?{|^$") != std::string_view::npos)
    return false;
  if (pattern.size() > Regex::kLongest) return flags.fixed || pattern.find('\n') != pattern.npos;
  // The index can search for the cases of a letter beyond ASCII only through an expression.
  const auto is_ascii = [](uint8_t byte) { return byte < 0x80; };
  return std::ranges::count(pattern, '\n') >= kFewStrings &&
         (!flags.any_case || std::ranges::all_of(pattern, is_ascii));
}

// The letter of an escape such as \W does not count as a capital.
bool has_capital(std::string_view pattern, RegexFlags flags) {
  const CharacterSet capitals = {{}, {"upper"}};
  while (!pattern.empty()) {
    const auto [character, length] = first_character(pattern, flags.as_bytes);
    if (capitals.contains(character)) return true;
    pattern.remove_prefix(character == '\\' && !flags.fixed && pattern.size() > 1 ? 2 : length);
  }
  return false;
}

}  // namespace

Expression::Expression(std::string_view pattern, RegexFlags flags)
    : matchers_([this, flags]() -> std::unique_ptr<Matcher> {
        std::unique_ptr<Matcher> matcher;
        if (list_) {
          matcher = std::make_unique<ListMatcher>(*list_);
        } else {
          matcher = std::make_unique<RegexMatcher>(*regex_);
        }
        if (flags.inverted) return std::make_unique<InvertedMatcher>(std::move(matcher));
        return matcher;
      }) {
  if (flags.smart_case && !has_capital(pattern, flags)) flags.any_case = true;
  if (is_list(pattern, flags)) {
    list_.emplace(pattern, flags);
  } else {
    regex_.emplace(pattern, flags);
  }
  // An expression that is too large fails here, even if no line is ever matched.
  with_matcher([](Matcher& /*unused*/) {});
}

}  // namespace calzone
