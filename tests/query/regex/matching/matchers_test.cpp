// The quick ways to match, against the automaton alone.
#include "src/base/memory.hpp"
#include "src/query/regex/matching/expression.hpp"
#include "src/query/regex/matching/list_matcher.hpp"
#include "src/query/regex/matching/regex_matcher.hpp"
#include "tests/support/expressions.hpp"
#include "tests/support/test.hpp"

namespace calzone::test {
namespace {

std::string of_pieces(Random& random, std::span<const std::string_view> pieces, size_t number) {
  std::string text;
  while (number-- > 0) text += pieces[random.below(pieces.size())];
  return text;
}

std::vector<Range> matching_lines(Matcher& matcher, std::string_view text) {
  std::vector<Range> lines;
  for (size_t from = 0; from <= text.size(); from = lines.back().end + 1) {
    const std::optional<Range> line = matcher.first_line(text.substr(from));
    if (!line) break;
    lines.push_back({from + line->begin, from + line->end});
  }
  return lines;
}

TEST_EACH(needles_lose_no_line, cpu_level_names().size()) {
  setenv("CALZONE_CPU", std::string(cpu_level_names()[run]).c_str(), 1);
  const std::string_view pieces[] = {"a", "b", "Q",  "xy",   "é",     "É",
                                     " ", "7", "\n", "\xE9", "abQxy7"};
  const std::string atoms[] = {"a",    "b",    "Q",    "xy",  "é",     "abQxy7abQxy7ab",
                               "[ab]", "[é7]", "[^a]", "\\w", "[0-9]", "\xE9"};
  const std::string assertions[] = {"^", "$", "\\b"};
  Random random(run);
  size_t with_needles = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    const std::string expression = random_expression(random, atoms, assertions, trial % 3);
    const std::string text = of_pieces(random, pieces, random.below(400));
    if (skips_case()) continue;
    note(concat(in_quotes(expression), " in ", in_quotes(text)));
    const Regex regex(expression, {.any_case = trial % 4 == 0, .as_bytes = trial % 5 == 0});
    RegexMatcher matcher(regex);
    const std::vector<Range> expected = matching_lines(matcher, text);
    // After a long text, it uses its needles.
    matcher.first_line(std::string(16 * kKiB, '\1'));
    EXPECT_EQ(matching_lines(matcher, text), expected);
    with_needles += needles_of(regex).empty() ? 0 : 1;
  }
  EXPECT(with_needles > 100);
}

TEST(the_rarest_part_becomes_the_needle) {
  const auto lengths = [](const char* expression) {
    std::string all;
    for (const Needle& needle : needles_of(Regex(expression, {})))
      all += concat(needle.bytes.size(), " ");
    return all;
  };
  EXPECT_EQ(lengths("a.*struct\\w+"), "7 ");
  EXPECT_EQ(lengths("(get|set)_x|^Q"), "5 5 2 ");
  EXPECT_EQ(lengths("[0-9a-f]{40}"), "12 ");
  EXPECT_EQ(lengths("[[:space:]]+$"), "2 ");
  EXPECT_EQ(lengths("Q|x*"), "");
  EXPECT_EQ(lengths("^.{81,}$"), "");
}

using ListMatches = bool (Matcher::*)(std::string_view, Range, const Matcher::Visit&);

std::vector<Range> matches_within(Matcher& matcher, ListMatches list, std::string_view text,
                                  Range within) {
  std::vector<Range> all;
  (matcher.*list)(text, within, [&](Range match) {
    all.push_back(match);
    return true;
  });
  if (list == &Matcher::for_each_pair)
    std::ranges::sort(all, {}, [](Range one) { return std::pair(one.begin, one.end); });
  return all;
}

TEST(a_list_matches_as_the_expression_of_its_strings) {
  const std::string_view pieces[] = {"a", "a", "b", "A", " ",    "é",   "É",
                                     "ς", "Σ", "ⱥ", "Ⱥ", "\xA9", "\xC3"};
  Random random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    const auto some = std::span(pieces).first(trial % 3 == 0 ? 5 : std::size(pieces));
    std::vector<std::string> strings(1 + random.below(8));
    for (std::string& string : strings)
      string = of_pieces(random, some, (trial % 9 > 0) + random.below(4));
    const std::string pattern = join(strings, "\n");
    const std::string text = of_pieces(random, some, 30) + "\n\n" + of_pieces(random, some, 9) +
                             "\n" + of_pieces(random, some, 4);
    const RegexFlags flags = {random.below(2) == 0, random.below(4) == 0, true,
                              random.below(3) == 0};
    const Range within = {random.below(9), text.size() - random.below(9)};
    note(concat(in_quotes(pattern), " in ", in_quotes(text), ", trial ", trial));
    const Regex regex(pattern, flags);
    const StringList list(pattern, flags);
    RegexMatcher expected(regex);
    ListMatcher matcher(list);
    EXPECT_EQ(matching_lines(matcher, text), matching_lines(expected, text));
    for (const ListMatches call : {&Matcher::for_each_longest, &Matcher::for_each_pair})
      EXPECT_EQ(matches_within(matcher, call, text, within),
                matches_within(expected, call, text, within));
  }
}

// Most of its states have no full row of steps.
TEST(a_list_takes_a_hundred_thousand_strings) {
  finish_within(30);
  std::vector<std::string> strings(100'000);
  for (size_t at = 0; at < strings.size(); ++at)
    strings[at] = random_text("abcdefghijklmnopq", 11, at);
  const Expression expression(join(strings, "\n"), {.fixed = true});
  std::string text;
  std::vector<Range> expected;
  for (size_t at = 0; at + 1 < strings.size(); at += 97) {
    text += strings[at + 1].substr(0, at % 6);
    expected.push_back({text.size(), text.size() + 11});
    text += strings[at] + " ";
  }
  expression.with_matcher([&](Matcher& matcher) {
    EXPECT_EQ(matches_within(matcher, &Matcher::for_each_longest, text, {0, text.size()}),
              expected);
  });
  EXPECT_THROWS("longer than",
                Expression(std::string(StringList::kMostBytes + 1, 'a'), {.fixed = true}));
}

}  // namespace
}  // namespace calzone::test
