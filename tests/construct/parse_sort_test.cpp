#include "src/construct/parse/parse_sort.hpp"

#include "src/construct/parse/cuts.hpp"
#include "tests/support/budgets.hpp"
#include "tests/support/corpora.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/sorting.hpp"

namespace calzone::test {
namespace {

std::vector<Row> all_rows(const SortedRows& sorted) {
  std::vector<Row> rows;
  sorted.scan("", Job(1), [&](uint64_t first, std::span<const Row> batch) {
    EXPECT_EQ(first, rows.size());
    rows.insert(rows.end(), batch.begin(), batch.end());
  });
  return rows;
}

void expect_parsed_rows(const std::string& text, uint64_t rate, unsigned threads) {
  const Job job(threads);
  const SuffixArray suffixes(bytes_of(text), job);
  const std::vector<Row> whole = all_rows(SortedRows::of(suffixes, bytes_of(text)));
  const std::vector<Row> parsed =
      all_rows(sort_by_parse(TextSource::of(bytes_of(text)), rate, UINT64_MAX / 2, job).value());
  EXPECT_EQ(parsed.size(), whole.size());
  size_t wrong = 0;
  for (size_t row = 0; row < whole.size(); ++row) {
    const uint16_t symbol = whole[row].symbol();
    const bool is_needed = (rate > 0 && whole[row].position() % rate == 0) || row == 0 ||
                           row + 1 == whole.size() || whole[row - 1].symbol() != symbol ||
                           whole[row + 1].symbol() != symbol;
    const bool has_position = parsed[row].position() == whole[row].position() ||
                              (!is_needed && parsed[row].position() == Row::kUnknown);
    wrong += parsed[row].symbol() == symbol && has_position ? 0 : 1;
  }
  EXPECT_EQ(wrong, 0);
}

std::string haplotypes(size_t length, size_t copies) {
  const std::string first = random_text("ACGT", length);
  Random random(copies);
  std::string text;
  for (size_t copy = 0; copy < copies; ++copy) {
    std::string own = first;
    for (size_t site = 7; site < length; site += 150) {
      if (random.below(20) < site % 7) own[site] = "ACGT"[site % 4];
    }
    text += own.substr(random.below(3)) + repeated("N", copy % 3 * 500) + "\n";
  }
  return text;
}

TEST_EACH(parsed_rows_are_those_of_the_suffix_array, 4) {
  Random random(run);
  for (uint64_t seed = 0; seed < 100; ++seed) {
    const size_t length = random.below(uint64_t{2} << random.below(16));
    const uint64_t rate = std::array{0U, 1U, 2U, 7U, 64U, 300U}[random.below(6)];
    if (skips_case()) continue;
    note(concat("seed ", seed));
    expect_parsed_rows(text_with_repeats(length, 4 * seed + run), rate,
                       static_cast<unsigned>(1 + seed % 3));
  }
}

// A text may start or end at a cut, or just beside one.
TEST(a_parse_has_the_right_ends) {
  const std::string text = versions(300, 4);
  for (size_t cut = 0; cut < 300 && !skips_case(); ++cut) {
    expect_parsed_rows(text.substr(cut), 5, 1);
    expect_parsed_rows(text.substr(0, text.size() - cut), 5, 1);
  }
}

TEST(hard_and_long_texts_are_parsed) {
  for (const std::string& text :
       {repeated("a", 300'000), fibonacci_word(300'000), repeated(all_bytes(), 100'000),
        concat(prose(3000), repeated("N", 2'500'000), prose(3000)), haplotypes(30'000, 90)}) {
    if (!skips_case()) expect_parsed_rows(text, 64, 1);
  }
}

TEST_EACH(a_parse_gives_the_same_index, streaming_modes().size()) {
  const std::string& mode = streaming_modes()[run];
  if (mode.starts_with("index=lcsa") || mode.starts_with("index=gn")) {
    EXPECT_THROWS("sorter=parse serves only", build("text", mode + " sorter=parse"));
    return;
  }
  const std::string text = haplotypes(3000, 30);
  const Texts documents = {text, "", all_bytes(), text.substr(500)};
  for (const char* more : {"", " samplerate=5 threads=3"}) {
    const std::string options = mode + more;
    note(options);
    EXPECT_OK(calzone_save(build_documents(documents, options).get(), "induced"));
    EXPECT_OK(calzone_save(build_documents(documents, options + " sorter=parse").get(), "parsed"));
    EXPECT(read_file("induced") == read_file("parsed"));
  }
}

TEST(rlfm_parses_a_long_repetitive_text_by_itself) {
  if (is_sampling()) return;
  const std::string text = haplotypes(100'000, 340);
  write_file("text", text);
  Handle index;
  EXPECT(peak_growth([&] { index = build_file("text", "index=rlfm sampling=runs threads=1"); }) <
         text.size());
  EXPECT_EQ(positions_of(index, text.substr(5000, 200)), scan(text, text.substr(5000, 200)));
}

TEST(a_parse_serves_both_directions_and_gives_way_to_blocks) {
  for (const std::string& text : {haplotypes(30'000, 60), random_text(all_bytes(), 3'000'000)}) {
    write_file("text", text);
    const std::string options = "index=ssa bidirectional threads=2";
    EXPECT_OK(calzone_save(build_file("text", options).get(), "induced"));
    for (const std::string& budget :
         {std::string(), concat(" memory=", least_budget("text", options))}) {
      EXPECT_OK(calzone_save(build_file("text", concat(options, " sorter=parse", budget)).get(),
                             "parsed"));
      EXPECT(read_file("induced") == read_file("parsed"));
    }
    const bool fits =
        sort_by_parse(TextSource::of(bytes_of(text)), 64, 4 * kMiB, Job(1)).has_value();
    EXPECT_EQ(fits, text.size() < 3'000'000);
    EXPECT_EQ(repeats_enough_to_parse(TextSource::of(bytes_of(text)), Job(2)), fits);
  }
  EXPECT_THROWS("sorter=parse", build("text", "index=sa sorter=parse"));
  EXPECT_THROWS("sorter=parse", build("text", "lcp sorter=parse"));
}

}  // namespace
}  // namespace calzone::test
