#include "src/base/sort.hpp"

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

TEST(any_size_on_any_number_of_threads) {
  Random random(1);
  for (const size_t size : {0, 1, 65'536, 65'537, 300'001}) {
    for (const unsigned threads : {1, 3, 1024}) {
      std::vector<uint64_t> values(size);
      for (uint64_t& value : values) value = random.below(size);
      std::vector<uint64_t> expected = values;
      std::sort(expected.begin(), expected.end());
      sort_by(std::span(values), std::identity(), "sorting", Job(threads));
      EXPECT_EQ(values, expected);
    }
  }
}

}  // namespace
}  // namespace calzone::test
