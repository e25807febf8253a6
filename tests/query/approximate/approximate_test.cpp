#include "tests/support/corpora.hpp"

#include <algorithm>
#include <numeric>

#include "src/query/approximate/common_prefixes.hpp"

namespace calzone::test {
namespace {

// The least distance from the pattern to a prefix of the text, and the shortest such prefix.
std::pair<unsigned, size_t> nearest_prefix(std::string_view text, std::string_view pattern,
                                           bool edits) {
  if (!edits) {
    unsigned differences = text.size() < pattern.size() ? 99 : 0;
    for (size_t at = 0; at < std::min(text.size(), pattern.size()); ++at)
      differences += text[at] != pattern[at] ? 1 : 0;
    return {differences, pattern.size()};
  }
  std::vector<unsigned> column(pattern.size() + 1);
  std::iota(column.begin(), column.end(), 0);
  std::pair<unsigned, size_t> best = {column.back(), 0};
  for (size_t length = 1; length <= text.size(); ++length) {
    unsigned diagonal = column[0]++;
    unsigned least = column[0];
    for (size_t at = 1; at < column.size(); ++at) {
      const unsigned cell = std::min({column[at] + 1, column[at - 1] + 1,
                                      diagonal + (pattern[at - 1] != text[length - 1] ? 1 : 0)});
      diagonal = std::exchange(column[at], cell);
      least = std::min(least, cell);
    }
    best = std::min(best, {column.back(), length});
    if (least > 6) break;
  }
  return best;
}

Matches by_dynamic_programming(const Texts& texts, std::string_view pattern, bool edits) {
  const std::vector<uint64_t> starts = starts_of(texts);
  Matches matches;
  for (size_t number = 0; number < texts.size(); ++number) {
    for (size_t offset = 0; offset < texts[number].size(); ++offset) {
      const auto [distance, length] =
          nearest_prefix(std::string_view(texts[number]).substr(offset), pattern, edits);
      if (distance <= 6)
        matches.emplace_back(starts[number] + offset, starts[number] + offset + length, distance);
    }
  }
  return matches;
}

// From a document's start, its end or within, with errors that often fall at its first or last
// place.
std::string changed_piece(const Texts& texts, Random& random) {
  const std::string& text = texts[random.below(texts.size())];
  const size_t length =
      std::min<size_t>(text.size(), 7 + random.below(random.below(2) == 0 ? 8 : 30));
  const size_t room = text.size() - length;
  std::string piece =
      text.substr(std::array<size_t, 3>{0, room, random.below(room + 1)}[random.below(3)], length);
  for (uint64_t errors = random.below(4); errors > 0; --errors) {
    const size_t at =
        std::array<size_t, 3>{0, piece.size() - 1, random.below(piece.size())}[random.below(3)];
    piece.replace(at, random.below(3) == 0 ? 0 : 1, random.below(3) == 0 ? 0 : 1,
                  text[random.below(text.size())]);
  }
  return piece;
}

TEST_EACH(matches_are_those_of_dynamic_programming, 2) {
  const Texts texts = run == 0 ? Texts{random_text("ACGT", 24'000), "ACGTACGTAC", versions(200, 20)}
                               : Texts{prose(20'000), repeated("ab", 300), all_bytes()};
  std::vector<std::pair<std::string, Handle>> indexes;
  for (const char* options : {"samplerate=8", "samplerate=8 bidirectional", "index=sa",
                              "index=gn bidirectional", "index=fmlz samplerate=8"})
    indexes.emplace_back(options, build_documents(texts, options));
  Random random(run);
  for (int trial = 0; trial < 20; ++trial) {
    const std::string pattern = changed_piece(texts, random);
    const bool edits = trial % 2 == 0;
    if (trial > 3 && skips_case()) continue;
    Matches expected = by_dynamic_programming(texts, pattern, edits);
    for (auto errors =
             static_cast<unsigned>(std::min<size_t>(trial % 5 == 4 ? 7 : 4, pattern.size()));
         errors-- > 0;) {
      std::erase_if(expected, [&](const auto& match) { return std::get<2>(match) > errors; });
      const std::string tolerance = concat(edits ? "edits=" : "mismatches=", errors);
      for (const auto& [options, index] : indexes) {
        note(concat(options, ", ", tolerance, ", ", in_quotes(pattern)));
        EXPECT_EQ(matches_of(calzone_locate_approximate, index, pattern, tolerance), expected);
      }
    }
  }
}

TEST_EACH(every_backend_serves_both_strands, modes().size()) {
  const Handle index = build("GATTACAnnTGTTATCnnGAATTC", modes()[run]);
  EXPECT_EQ(matches_of(calzone_locate_approximate, index, "GATTACA", "mismatches=1 both_strands"),
            Matches{{0, 7, 0}, {9, 16, 1}});
  EXPECT_EQ(matches_of(calzone_locate_approximate, index, "GAATTC", "both_strands"),
            Matches{{18, 24, 0}});
}

TEST(what_cannot_be_searched_is_named) {
  const auto search = [](const char* pattern, const char* options, const char* built = "") {
    matches_of(calzone_locate_approximate, build("text", built), pattern, options);
  };
  EXPECT_THROWS("from 0 to 6", search("pattern", "edits=7"));
  EXPECT_THROWS("not both", search("pattern", "edits=1 mismatches=1"));
  EXPECT_THROWS("match everywhere", search("ab", "edits=2"));
  EXPECT_THROWS("'X' is not a letter of DNA", search("ACXT", "both_strands"));
  EXPECT_THROWS("only counts", search("pattern", "edits=1", "samplerate=0"));
}

// Long common prefixes are found through an index of the pattern.
TEST_EACH(long_patterns_in_runs_and_periods, 3) {
  Random random(run);
  const auto with_changes = [&](size_t length, int changes) {
    std::string text = repeated(std::array{"N", "AC", "AAAAAAT"}[run], length);
    while (changes-- > 0)
      text.replace(random.below(length - 9), random.below(2), random.below(2), 'G');
    return text;
  };
  const Texts texts = {with_changes(9000, 6), with_changes(2600, 1)};
  const Handle index = build_documents(texts);
  const std::string pattern = with_changes(2500, 1);
  CommonPrefixes prefixes(bytes_of(pattern));
  prefixes.set_text(bytes_of(texts[0]));
  for (int trial = 0; trial < 60'000; ++trial) {
    const auto text = std::string_view(texts[0]).substr(random.below(texts[0].size()));
    const auto part = std::string_view(pattern).substr(random.below(pattern.size()));
    EXPECT_EQ(prefixes.length(texts[0].size() - text.size(), pattern.size() - part.size(),
                              std::min(text.size(), part.size())),
              std::ranges::mismatch(text, part).in1 - text.begin());
  }
  EXPECT_EQ(matches_of(calzone_locate_approximate, index, pattern, "mismatches=6"),
            by_dynamic_programming(texts, pattern, false));
}

TEST(the_partner_of_a_is_what_the_text_has) {
  const auto search = [](const char* text, const char* pattern,
                         const char* options = "both_strands") {
    return matches_of(calzone_locate_approximate, build(text), pattern, options);
  };
  EXPECT_EQ(search("CCUGCUUCC", "GAAGCA"), Matches{{2, 8, 0}});
  EXPECT_EQ(search("ccugcuucc", "gaagca"), Matches{{2, 8, 0}});
  EXPECT_EQ(search("CCUGAUUCC", "GAATCA"), Matches{{2, 8, 0}});
  EXPECT_EQ(search("UGCUUC TGCTTC", "GAAGCA"), Matches{{0, 6, 0}, {7, 13, 0}});
  EXPECT_EQ(search("UGCUUC TGCTTC", "GAAGCA", "both_strands mismatches=3").front(),
            Matches::value_type{0, 6, 0});
  EXPECT_EQ(search("U GAATTC", "GAATTC", "both_strands mismatches=2"), Matches{{2, 8, 0}});
}

}  // namespace
}  // namespace calzone::test
