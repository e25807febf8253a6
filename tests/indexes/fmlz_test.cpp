#include "tests/support/indexes.hpp"

namespace calzone::test {
namespace {

// Two letters give long phrases, so matches start and end at every offset in them. The lengths
// include those at which the last phrase repeats an earlier one, and those at which it does not.
TEST_EACH(each_occurrence_comes_once_at_any_number_of_shifts, 8) {
  const std::string options = concat("index=fmlz shifts=", run + 1);
  for (const std::string& source :
       {random_text("ab", 3020), repeated("a", 3020), fibonacci_word(3020)}) {
    for (size_t length = 3000; length < 3020; ++length) {
      const std::string text = source.substr(0, length);
      const Handle index = build(text, options);
      for (size_t size = 1; size <= 20; ++size) {
        note(concat(options, ", length ", length, ", pattern of ", size));
        EXPECT_EQ(positions_of(index, text.substr(length - size)),
                  scan(text, text.substr(length - size)));
      }
    }
  }
  Expected(prose(40'000), 40).check(build(prose(40'000), options));
}

TEST(optimal_is_the_ceiling_of_log_log_n) {
  for (const auto& [length, shifts] :
       {std::pair(0, 1), {4, 1}, {5, 2}, {256, 3}, {257, 4}, {65'536, 4}, {65'537, 5}}) {
    EXPECT_HAS(calzone_options(build(prose(length), "index=fmlz optimal").get()),
               concat("shifts=", shifts));
  }
}

TEST(no_row_is_sampled_for_locating) {
  const Expected expected(prose(20'000), 20);
  const Handle index = build(expected.text(), "index=fmlz samplerate=1000000");
  EXPECT(part_size(index, "starts.rows.bits") == kCacheLine &&
         part_size(index, "samples.rows.lows") == 0);
  EXPECT_EQ(positions_of(index, "e "), scan(expected.text(), "e "));
}

}  // namespace
}  // namespace calzone::test
