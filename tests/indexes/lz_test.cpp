#include "tests/support/indexes.hpp"

namespace calzone::test {
namespace {

// From within one phrase to across hundreds. At some of the lengths the last phrase is a repeat.
TEST(each_occurrence_comes_once_across_any_number_of_phrases) {
  for (const std::string& source : {random_text("ab", 3020), repeated("a", 3020),
                                    repeated("abc", 3020), fibonacci_word(3020)}) {
    for (size_t length = 3000; length < 3020; ++length) {
      const std::string text = source.substr(0, length);
      const Handle index = build(text, "index=lz");
      for (size_t size = 1; size < length; size += 1 + size / 4) {
        note(concat("length ", length, ", pattern of ", size));
        for (const std::string& pattern : {text.substr(length - size), text.substr(0, size)}) {
          EXPECT_EQ(positions_of(index, pattern), scan(text, pattern));
          EXPECT_EQ(count_of(index, pattern), scan(text, pattern).size());
        }
      }
    }
  }
}

// Then a phrase's neighbour no longer fits the 16 bits that a scan reads.
TEST(very_many_phrases) {
  const std::string text = random_text("abcdefgh", 2'000'000);
  Expected expected(text, 40);
  for (size_t size = 2; size < 9; ++size) expected.add(text.substr(1000, size));
  expected.check(build(text, "index=lz"), 40'000);
}

}  // namespace
}  // namespace calzone::test
