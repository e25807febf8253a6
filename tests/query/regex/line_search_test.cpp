// Lines across the shares of a scan, and at candidates, against matching each line alone.
#include "src/query/regex/matching/regex_matcher.hpp"
#include "tests/support/shards.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

struct LineCase {
  const char* expression;
  bool binary = false;
  uint64_t most = UINT64_MAX;
};

std::string lines_one_by_one(const Texts& texts, const LineCase& wanted) {
  const Regex regex(wanted.expression, {});
  RegexMatcher matcher(regex);
  const std::vector<uint64_t> starts = starts_of(texts);
  const std::string_view ends("\n\0", wanted.binary ? 2 : 1);
  std::string out;
  for (size_t document = 0; document < texts.size(); ++document) {
    const std::string_view text = texts[document];
    for (size_t from = 0, number = 1, left = wanted.most; from < text.size() && left > 0;) {
      const std::string_view line = text.substr(from, text.find_first_of(ends, from) - from);
      const uint64_t position = starts[document] + from;
      std::string matches;
      matcher.for_each_longest(line, {0, line.size()}, [&](Range match) {
        matches += concat(" ", position + match.begin, "-", position + match.end);
        return true;
      });
      if (!matches.empty() || (line.empty() && wanted.expression[0] == '^')) {
        out += concat(document, ":", number, ":", position, ":", line, matches, "\n");
        --left;
      }
      from += line.size() + 1;
      number += from <= text.size() && text[from - 1] == '\n' ? 1 : 0;
    }
  }
  return out;
}

// Documents and lines end on both sides of the edges of shares, which are multiples of 64 KiB.
Texts awkward_documents() {
  constexpr size_t kShare = 128 * kKiB;
  const std::string zeros("x\0\0needle\0x\n\n", 13);
  return {prose(kShare - 1),
          prose(kShare - 7, 2) + "needle\n",
          "",
          prose(kShare - 3, 3) + "\n\nneedle " + prose(70'000, 4) + "\n\n",
          "needle" + random_text("abc ", 2 * kShare + 999) + "needle\nneedle needle\n\nlast needle",
          repeated(zeros + prose(5000), 150'000) + std::string(1, '\0'),
          "\n",
          "x" + std::string(kShare + 9000, '\0') + "needle"};
}

TEST_EACH(lines_are_whole_numbered_and_in_order, 4) {
  const Texts texts = awkward_documents();
  const Handle index = build_documents(texts, std::array{"index=sa", "store=zstd samplerate=0",
                                                         "samplerate=16", "store=packed"}[run]);
  const LineCase cases[] = {{"needle"},       {"needle", true}, {"needle", true, 2},
                            {"^$|^x$", true}, {"^$", false, 3}, {"e$", false, 1},
                            {"[a-f] .*e$"},   {"a.", true, 900}};
  for (const LineCase& one : cases) {
    if (skips_case()) continue;
    const std::string expected = lines_one_by_one(texts, one);
    EXPECT(!expected.empty());
    for (const int threads : {1, 3}) {
      const std::string options = concat("numbers matches max=", one.most, " threads=", threads,
                                         one.binary ? " binary" : "");
      note(concat(one.expression, " with ", options));
      expect_same_lines(lines_of(index, one.expression, options), expected);
    }
  }
}

TEST(a_single_text_is_numbered_and_context_does_not_depend_on_the_plan) {
  const std::string text = join(awkward_documents(), "");
  const Handle located = build(text, "index=sa");
  const Handle scanned = build(text, "store=packed samplerate=0");
  for (const uint64_t most : {uint64_t{3}, UINT64_MAX}) {
    const std::string options = concat("numbers matches threads=2 max=", most);
    expect_same_lines(lines_of(located, "needle", options),
                      lines_one_by_one({text}, {"needle", false, most}));
    expect_same_lines(lines_of(located, "needle", options + " before=2 after=3"),
                      lines_of(scanned, "needle", options + " before=2 after=3"));
  }
}

// A scan that went on would meet the damage, which is not verified when the search has a limit.
TEST(a_scan_reads_no_further_than_a_documents_last_wanted_line) {
  const Handle sound = build(prose(400'000), "store=packed samplerate=0");
  std::string file = image_of(sound);
  file[file.size() - part_size(sound, "store.blocks") + 10'000] ^= 1;
  write_file("damaged", file);
  EXPECT_EQ(lines_of(open("damaged", "map"), "e", "max=1"), lines_of(sound, "e", "max=1"));
  EXPECT_THROWS("damaged", lines_of(open("damaged", "map"), "e", "max=9999"));
}

}  // namespace
}  // namespace calzone::test
