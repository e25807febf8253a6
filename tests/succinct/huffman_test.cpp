#include "src/succinct/huffman.hpp"

#include <utility>

#include "src/base/bits.hpp"
#include "tests/support/test.hpp"

namespace calzone::test {
namespace {

TEST(known_optimal_lengths) {
  const std::vector<uint64_t> counts = {45, 13, 12, 0, 16, 9, 5};
  EXPECT_EQ(join(huffman_lengths(counts, 1, 20), ""), "1330344");
  EXPECT_EQ(join(huffman_lengths(counts, 2, 20), ""), "1120122");
  EXPECT_EQ(join(huffman_lengths(counts, 3, 20), ""), "1110111");
  EXPECT_EQ(coded_length(counts, huffman_code(counts, 1, 20)), 224);
  EXPECT_EQ(join(huffman_lengths(std::vector<uint64_t>{0, 7}, 2, 20), ""), "01");
}

TEST(limited_codes_are_prefix_free) {
  std::vector<uint64_t> counts;
  for (uint64_t count = 1, next = 1; counts.size() < 58;
       count = std::exchange(next, count + next)) {
    counts.push_back(count);
  }
  for (const unsigned digit_bits : {1, 2, 3}) {
    const auto code = huffman_code(counts, digit_bits, 6);
    for (const Codeword& word : code) {
      EXPECT(word.length >= 1 && word.length <= 6);
      for (const Codeword& other : code) {
        if (&other == &word || other.length < word.length) continue;
        EXPECT((other.digits & low_bits(word.length * digit_bits)) != word.digits);
      }
    }
  }
}

}  // namespace
}  // namespace calzone::test
