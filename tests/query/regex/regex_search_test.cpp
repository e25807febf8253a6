#include "tests/support/corpora.hpp"

#include <algorithm>
#include <set>

#include "src/query/regex/matching/regex_matcher.hpp"
#include "tests/support/expressions.hpp"

namespace calzone::test {
namespace {

Matches regex_matches(const Handle& index, std::string_view expression,
                      const std::string& options = "") {
  return matches_of(calzone_locate_regex, index, expression, options);
}

// The matched strings, with a bar between each two.
std::string found_in(const std::string& text, std::string_view expression,
                     const std::string& options = "") {
  std::vector<std::string> parts;
  for (const auto& [from, to, distance] : regex_matches(build(text), expression, options))
    parts.push_back(text.substr(from, to - from));
  return join(parts, "|");
}

// Where a node can end, by the definition. It knows of ASCII and line anchors only.
std::set<size_t> ends_of(const Regex& regex, const RegexNode& node, std::string_view text,
                         const std::set<size_t>& starts) {
  std::set<size_t> ends;
  for (const size_t at : starts) {
    if (node.kind == RegexNode::kSet && at < text.size() && regex.sets[node.set].contains(text[at]))
      ends.insert(at + 1);
    const size_t beside = node.assertion == Assertion::kLineStart ? at - 1 : at;
    if (node.kind == RegexNode::kAssertion && (beside >= text.size() || text[beside] == '\n'))
      ends.insert(at);
  }
  if (node.kind == RegexNode::kSequence) ends = starts;
  for (const RegexNode& child : node.children) {
    if (node.kind == RegexNode::kSequence) ends = ends_of(regex, child, text, ends);
    if (node.kind == RegexNode::kChoice) ends.merge(ends_of(regex, child, text, starts));
  }
  std::set<size_t> reached = starts;
  for (uint32_t times = 0;
       node.kind == RegexNode::kRepeat && times <= node.most && !reached.empty(); ++times) {
    if (times >= node.least)
      std::erase_if(reached, [&](size_t at) { return !ends.insert(at).second; });
    reached = ends_of(regex, node.children[0], text, reached);
  }
  return ends;
}

// Every pair, and the leftmost-longest.
std::array<Matches, 2> by_definition(const Texts& texts, std::string_view expression) {
  const Regex regex(expression, {});
  const std::vector<uint64_t> starts = starts_of(texts);
  std::array<Matches, 2> matches;
  for (size_t number = 0; number + 1 < texts.size(); ++number) {
    for (size_t from = 0, done = 0; from < texts[number].size(); ++from) {
      std::set<size_t> ends = ends_of(regex, regex.root, texts[number], {from});
      ends.erase(from);
      for (const size_t to : ends)
        matches[0].emplace_back(starts[number] + from, starts[number] + to, 0);
      if (ends.empty() || from < done) continue;
      matches[1].push_back(matches[0].back());
      done = *ends.rbegin();
    }
  }
  return matches;
}

// The last document matches nothing. When it is long, the index is used; when it is empty, the text
// is scanned.
TEST(matches_are_those_of_the_definition) {
  const std::string atoms[] = {"a", "b", "c", "ab", "cab", "[ab]", "[^a\1]", "d"};
  const std::string anchors[] = {"^", "$"};
  Texts texts = {random_text("aabbc\n", 150), "", "abd", random_text("abcd", 60), "\n\nab\n", ""};
  std::vector<Handle> indexes;
  indexes.push_back(build_documents(texts));
  texts.back() = repeated("\1", 300'000);
  for (const char* options : {"samplerate=4", "index=sa"})
    indexes.push_back(build_documents(texts, options));
  Random random(1);
  for (int trial = 0; trial < 150; ++trial) {
    const std::string expression = random_expression(random, atoms, anchors);
    if (skips_case()) continue;
    const auto [pairs, longest] = by_definition(texts, expression);
    for (const Handle& index : indexes) {
      note(concat(expression, " on ", calzone_length(index.get()), " bytes of ",
                  calzone_backend(index.get())));
      EXPECT_EQ(regex_matches(index, expression), longest);
      Matches all = regex_matches(index, expression, "all");
      std::ranges::sort(all);
      EXPECT_EQ(all, pairs);
    }
  }
}

TEST_EACH(every_backend_serves_them, modes().size()) {
  const std::string text = prose(30'000) + " colour: grey, Color: gray\n";
  const uint64_t start = text.size() - 26;
  EXPECT_EQ(regex_matches(build(text, modes()[run]), "colou?r: gr[ae]y", "ignore_case"),
            Matches{{start, start + 12, 0}, {start + 14, start + 25, 0}});
}

TEST(a_letter_is_one_character_unless_bytes_are_asked_for) {
  const std::string text = repeated("\n", 20'000) + "né Né ΣΟΦΟΣ 字典 x\xFFy_7";
  EXPECT_EQ(found_in(text, "n."), "né");
  EXPECT_EQ(found_in(text, "n.", "bytes"), "n\xC3");
  EXPECT_EQ(found_in(text, "NÉ|σοφος", "ignore_case"), "né|Né|ΣΟΦΟΣ");
  EXPECT_EQ(found_in(text, "\\b\\w{2}\\b"), "né|Né|字典");
  EXPECT_EQ(found_in(text, "[典字]{2} |[Ο-Φ]+Σ"), "ΣΟΦΟΣ|字典 ");
  EXPECT_EQ(found_in(text, "x.y|x[^a]y|\\d"), "7");
  EXPECT_EQ(found_in(text, "x.y", "bytes"), "x\xFFy");
  EXPECT_EQ(found_in(text, "x\xFF"), "x\xFF");
  EXPECT_EQ(found_in(text, "n\ny_7", "fixed words"), "y_7");
}

TEST(the_corners_of_the_syntax) {
  EXPECT_EQ(found_in("a{ b{x} ]-^ c) \\", "a{|b{x}|[]^-]+|c)|[\\]"), "a{|b{x}|]-^|c)|\\");
  EXPECT_EQ(found_in("aaab", "*a{,2}()|"), "aa|a");
  EXPECT_EQ(found_in("a.b axb", "a\\.b|[[.x.]][[=b=]]"), "a.b|xb");
  const Handle index = build("text");
  const std::pair<std::string, const char*> refused[] = {{"(a", "( that is not closed"},
                                                         {"[a", "[ that is not closed"},
                                                         {"a\\", "backslash"},
                                                         {"(a)\\1", "back-reference"},
                                                         {"\\q", "unknown escape"},
                                                         {"\\x4", "two hexadecimal digits"},
                                                         {"[z-a]", "end comes before its start"},
                                                         {"a{2,1}", "n greater than m"},
                                                         {"a{1,2,3}", "bounds"},
                                                         {"[[:what:]]", "unknown character class"},
                                                         {"[:space:]", "[[:space:]]"},
                                                         {"a{99999}", "more than 32767"},
                                                         {"(a{999}){999}", "too large"},
                                                         {"((){999}){999}", "too large"},
                                                         {repeated("(", 5000), "nested"},
                                                         {"a" + repeated("*", 5000), "nested"},
                                                         {repeated("a", 20'000), "longer than"}};
  for (const auto& one : refused) EXPECT_THROWS(one.second, regex_matches(index, one.first));
}

// It has too many states backwards, so the later lines are read forwards.
TEST(lines_match_in_either_direction) {
  std::string text;
  size_t expected = 0;
  for (uint64_t line = 0; line < 4000; ++line) {
    const std::string letters = random_text("ab", 100, line);
    text += letters + (line % 3 == 0 ? "é\n" : " é\n");
    expected += letters[24] == 'a' && line % 3 != 0 ? 1 : 0;
  }
  EXPECT_EQ(regex_matches(build(text), "^.{24}a.*\\<.$").size(), expected);
}

// Each would take hours if time grew with the square of the line, or with the automaton's states.
TEST(hard_expressions_stay_linear) {
  finish_within(30);
  const Handle same = build(repeated("a", 400'000));
  EXPECT_EQ(regex_matches(same, "a*b|a").size(), 400'000);
  EXPECT_EQ(regex_matches(same, "ba*|^a", "all").size(), 1);
  EXPECT(regex_matches(same, "(a*)*(a|aa)+[^a]").empty());
  const std::string text = "c" + random_text("ab", 200'000);
  EXPECT_EQ(regex_matches(build(text), "^.[ab]{22}a[ab]*$").size(), text[23] == 'a' ? 1 : 0);
}

TEST(perls_groups_and_escapes) {
  EXPECT_EQ(found_in("ATGAAATAG", "ATG(?:...)+TAG"), "ATGAAATAG");
  EXPECT_EQ(found_in("ab Ab aB AB", "(?i)ab"), "ab|Ab|aB|AB");
  EXPECT_EQ(found_in("ab Ab aB AB", "a(?i)b"), "ab|aB");
  EXPECT_EQ(found_in("ab Ab aB AB", "((?i)a)b|(?i:x)"), "ab|Ab");
  EXPECT_EQ(found_in("ab Ab aB AB", "(?-i:a)b", "ignore_case"), "ab|aB");
  EXPECT_EQ(found_in("a\tb atb é\xFF\r", R"(a\tb|\x61\x74|\xc3\xA9+|\xff\r)"), "a\tb|at|é|\xFF\r");
  EXPECT_EQ(found_in("é", R"(\xa9)", "bytes"), "\xA9");
}

TEST(what_is_seldom_meant_keeps_its_meaning_and_gets_a_warning) {
  const auto warnings_for = [](const char* expression) {
    return warnings_of([&] { found_in("text", expression); });
  };
  EXPECT_EQ(found_in("1 d \\ w -", R"([\d]|[\w-])"), "d|\\|w|-");
  EXPECT_HAS(warnings_for(R"([\d])"), "[:digit:]");
  EXPECT_HAS(warnings_for(R"(x[\w-]+)"), "has \\w in brackets");
  EXPECT_HAS(warnings_for("(*b)"), "nothing before it");
  EXPECT_HAS(warnings_for(R"(".*?")"), "lazy");
  EXPECT_HAS(warnings_for(R"([\u4e00-\u9fff])"), "characters themselves");
  EXPECT_HAS(warnings_for("a++"), "possessive");
  EXPECT_HAS(warnings_for(R"(caf\xe9)"), "inside a UTF-8 character");
  EXPECT_EQ(warnings_for(R"([\\d][\][/\.](?:\d))"), "");
}

TEST(perl_syntax_is_named_with_what_to_write_instead) {
  for (const auto& one : {std::pair("a(?=b)", "look-around"),
                          {"(?<!a)b", "look-around"},
                          {"(?>a)", "(?:...)"},
                          {"(?s)a", "only flag"},
                          {R"(\p{L})", "[[:alpha:]]"},
                          {R"(\Aa)", "write ^"},
                          {R"(a\z)", "write $"},
                          {R"(\h)", "[[:blank:]]"},
                          {R"(a\nb)", "-z"},
                          {R"(\x{e9})", "character itself"}})
    EXPECT_THROWS(one.second, found_in("text", one.first));
  EXPECT_EQ(found_in("ab cb", "(?P<one>a)b|(?<two>c)b"), "ab|cb");
}

// Each expression is compared with a search of the whole line at once.
TEST(a_long_line_is_scanned_in_pieces) {
  std::string text;
  Random random(1);
  while (text.size() < 150'000)
    text += std::array{"a", "b", "é", " ", "ab", "aaaa"}[random.below(6)];
  text += "c" + repeated("a", 70'000) + "c";
  const Handle index = build(text, "index=sa");
  for (const char* expression :
       {"a+", ".{7}", "\\<a.|é\\>", "a|ca*c", "b.*c", "^.|.$|ba", "é[^c]{0,9}b"}) {
    const Regex regex(expression, {});
    Matches expected;
    RegexMatcher(regex).for_each_longest(text, {0, text.size()}, [&](Range match) {
      expected.emplace_back(match.begin, match.end, 0);
      return true;
    });
    note(expression);
    EXPECT_EQ(regex_matches(index, expression), expected);
  }
  Matches pairs = regex_matches(index, "a|aa", "all");
  std::ranges::sort(pairs);
  EXPECT_EQ(std::unique(pairs.begin(), pairs.end()) - pairs.begin(),
            scan(text, "a").size() + scan(text, "aa").size());
  EXPECT_EQ(pairs.size(), scan(text, "a").size() + scan(text, "aa").size());
}

}  // namespace
}  // namespace calzone::test
