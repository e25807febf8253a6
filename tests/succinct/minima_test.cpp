#include "src/succinct/minima.hpp"

#include <algorithm>

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

TEST(searches_agree_with_a_scan) {
  Random random(1);
  for (const uint64_t size : {1, 15, 16, 17, 255, 256, 257, 5000}) {
    std::vector<uint64_t> values(size);
    for (uint64_t& value : values) value = random.below(4 * size);
    const Minima minima(values);
    for (int trial = 0; trial < 500; ++trial) {
      const uint64_t at = random.below(size + 1);
      const uint64_t bound = random.below(trial % 2 == 0 ? 12 : 4 * size);
      uint64_t next = at;
      while (next < size && values[next] >= bound) ++next;
      uint64_t after = at;
      while (after > 0 && values[after - 1] >= bound) --after;
      EXPECT_EQ(minima.next_below(at, bound), next < size ? next : Minima::kNone);
      EXPECT_EQ(minima.previous_below(at, bound), after > 0 ? after - 1 : Minima::kNone);

      const uint64_t length = random.below(size - at + 1);
      EXPECT_EQ(minima.least({at, at + length}),
                length == 0 ? UINT64_MAX : std::ranges::min(std::span(values).subspan(at, length)));
    }
  }
}

}  // namespace
}  // namespace calzone::test
