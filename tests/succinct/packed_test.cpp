#include "src/succinct/packed.hpp"

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

TEST(every_width_and_size) {
  Random random(1);
  for (unsigned width = 1; width <= Packed::kMaxWidth; ++width) {
    for (size_t size = 1; size <= 130; ++size) {
      std::vector<uint64_t> values(size);
      for (uint64_t& value : values) value = random.below(uint64_t{1} << width);
      values.back() = low_bits(width);
      const Packed packed = pack(values);
      EXPECT_EQ(packed.width(), width);
      std::vector<uint64_t> copied(size);
      packed.copy(0, copied);
      EXPECT_EQ(copied, values);
    }
  }
}

}  // namespace
}  // namespace calzone::test
