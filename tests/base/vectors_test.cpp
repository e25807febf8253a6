#include "src/base/vectors.hpp"

#include "tests/support/test.hpp"

namespace calzone::test {
namespace {

constexpr uint8_t kBytes[16] = {1, 2, 1, 2, 2, 1, 0, 0, 255, 255, 0, 0, 0, 0, 1, 2};

TEST(comparisons) {
  EXPECT_EQ(equal_bytes(kBytes, uint8_t{1}), 0b0100'0000'0010'0101);
  EXPECT_EQ(equal_bytes(kBytes, uint16_t{0x0201}), 0b1100'0000'0000'1111);
  const Shorts first = {0, 1, 2, 3, 4, 5, 6, 40'000};
  const Shorts second = {50'000, 60'000, 0, 0, 0, 0, 0, 0};
  EXPECT_EQ(lanes_up_to(first, second, 6, 10), 7);
  EXPECT_EQ(lanes_up_to(first, second, 50'000, 10), 9);
  EXPECT_EQ(lanes_up_to(first, second, UINT16_MAX, 10), 10);
  EXPECT_EQ(lanes_up_to(first, second, UINT16_MAX, 16), 16);
}

TEST(the_least_lane) {
  for (size_t lane = 0; lane < sizeof(Chars); ++lane) {
    Chars bytes = load_unaligned<Chars>(kBytes) | 128;
    bytes[lane] = 77;
    EXPECT_EQ(least_lane(bytes), 77);
  }
}

TEST(sums) {
  const auto bytes = load_unaligned<Chars>(kBytes);
  EXPECT(byte_sums(bytes)[0] == 9 && byte_sums(bytes)[1] == 513);
  EXPECT(running_sums(first_eight(bytes))[3] == 6 && running_sums(last_eight(bytes))[7] == 513);
}

}  // namespace
}  // namespace calzone::test
