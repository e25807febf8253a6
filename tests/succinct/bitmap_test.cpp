#include "src/succinct/bitmap.hpp"

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

TEST(every_size) {
  Random random(1);
  for (size_t size = 0; size <= 2049; ++size) {
    std::vector<bool> bits(size);
    Bitmap::Builder builder(size);
    for (size_t at = 0; at < size; ++at) {
      bits[at] = random.below(1 + size % 5) == 0;
      if (bits[at]) builder.set(at);
    }
    const Bitmap bitmap = std::move(builder).finish();
    uint64_t rank = 0;
    for (size_t at = 0; at < size; rank += bits[at++] ? 1 : 0) {
      EXPECT(bitmap[at] == bits[at] && bitmap.rank(at) == rank);
    }
    EXPECT_EQ(bitmap.rank(size), rank);
  }
}

}  // namespace
}  // namespace calzone::test
