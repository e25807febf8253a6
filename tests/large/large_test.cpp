// Texts past the reach of 32-bit positions. `make test-large` runs this; it needs 20 GiB of memory.
#include <algorithm>

#include "tests/support/indexes.hpp"

namespace calzone::test {
namespace {

constexpr uint64_t kBoundary = uint64_t{1} << 31;

// The last length that the 32-bit sort takes, and one past the boundary.
TEST_EACH(ssa_around_2_to_the_31, 2) {
  const uint64_t length = run == 0 ? kBoundary - 2 : kBoundary + 100'000;
  const std::string text = random_text("abcdefghijklmnopqrstuvwxyz", length);
  EXPECT_OK(calzone_save(build(text).get(), "index"));
  const Handle index = open("index", "map");
  for (const uint64_t position : {uint64_t{0}, std::min(kBoundary - 3, length - 50), length - 6}) {
    const std::string pattern = text.substr(position, 6);
    EXPECT_EQ(positions_of(index, pattern), scan(text, pattern));
  }
  EXPECT_EQ(count_of(index, "z"), std::count(text.begin(), text.end(), 'z'));
  EXPECT_EQ(text_of(index, length - 200'000, length), text.substr(length - 200'000));
}

}  // namespace
}  // namespace calzone::test
