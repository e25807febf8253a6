#include "src/construct/block_sort.hpp"

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

using Pairs = std::vector<std::pair<uint64_t, uint16_t>>;

Pairs listed(const SortedRows& rows, uint64_t rate, const Job& job) {
  Pairs pairs;
  rows.scan("listing", job, [&](uint64_t first_row, std::span<const Row> batch) {
    EXPECT_EQ(first_row, pairs.size());
    for (const Row row : batch) {
      const bool wanted = rate > 0 && row.position() % rate == 0;
      pairs.emplace_back(wanted ? row.position() : Row::kUnknown, row.symbol());
    }
  });
  EXPECT_EQ(pairs.size(), rows.size);
  return pairs;
}

void expect_the_plain_order(std::string_view text, uint64_t block_size, uint64_t rate,
                            unsigned threads) {
  note(concat(in_quotes(text.substr(0, 20)), ", length ", text.size(), ", blocks of ", block_size,
              ", rate ", rate));
  const Job job(threads);
  const SuffixArray suffixes(bytes_of(text), job);
  EXPECT(listed(sort_in_blocks(TextSource::of(bytes_of(text)), rate, block_size, job), rate, job) ==
         listed(SortedRows::of(suffixes, bytes_of(text)), rate, job));
}

TEST(blocks_of_every_short_length) {
  for (const std::string& source : {random_text("ab", 70), repeated("a", 70), fibonacci_word(70)}) {
    for (size_t length = 0; length <= source.size(); ++length) {
      for (const uint64_t block_size : {8, 24})
        expect_the_plain_order(source.substr(0, length), block_size, 1, 1);
    }
  }
}

TEST(blocks_of_hard_texts) {
  const std::string period = random_text(all_bytes(), 1500);
  for (const std::string& text :
       {repeated("a", 5000), repeated("ba", 5001), repeated("a", 4999) + "b",
        "b" + repeated("a", 4999), fibonacci_word(6765),
        random_text(std::string("\0\xFF", 2), 5000), prose(9000), versions(300, 20),
        repeated(all_bytes(), 6000), random_text(all_bytes(), 20'000),
        repeated(period + all_bytes(), 12'000)}) {
    for (const uint64_t block_size : {256, 1000, 4096, 100'000})
      expect_the_plain_order(text, block_size, 1, 1);
    for (const uint64_t rate : {0, 7, 64}) expect_the_plain_order(text, 2000, rate, 3);
  }
}

// Gaps past 16 bits, more rows than a batch, and lanes longer than their buffers.
TEST(long_texts) {
  expect_the_plain_order(repeated("a", 300'000), 70'000, 1, 2);
  expect_the_plain_order(repeated("b", 150'000) + repeated("a", 150'000), 70'000, 3, 2);
  expect_the_plain_order(prose(1'700'000), 580'000, 1, 1);
}

}  // namespace
}  // namespace calzone::test
