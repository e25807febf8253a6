#include "src/base/bits.hpp"

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

TEST(masks_and_widths) {
  EXPECT_EQ(low_bits(0), 0);
  EXPECT_EQ(low_bits(63), UINT64_MAX >> 1);
  EXPECT_EQ(bits_for(0), 1);
  EXPECT_EQ(bits_for(255), 8);
  EXPECT_EQ(bits_for(256), 9);
  EXPECT_EQ(divide_up(UINT64_MAX, 2), uint64_t{1} << 63);
  EXPECT_EQ(round_up(65, 64), 128);
}

TEST(planes_and_spread_bits) {
  Random random(1);
  for (int trial = 0; trial < 1000; ++trial) {
    const uint64_t word = random.below(UINT64_MAX);
    for (unsigned bit = 0; bit < 64; ++bit) {
      EXPECT_EQ(gather_plane(word, bit % 8) >> (bit / 8) & 1, word >> bit & 1);
      EXPECT_EQ(spread_bit(word, bit + 64), (word >> bit & 1) != 0 ? UINT64_MAX : 0);
    }
  }
}

TEST(exact_division) {
  for (const uint64_t divisor : {1UL, 2UL, 3UL, 64UL, 96UL, 1000UL, (1UL << 40) + 1, UINT64_MAX}) {
    const ExactDivisor exact(divisor);
    for (const uint64_t first : {0UL, (1UL << 40) - 1000}) {
      for (uint64_t value = first; value < first + 3000; ++value) {
        EXPECT_EQ(exact.divides(value), value % divisor == 0);
        if (value % divisor == 0) EXPECT_EQ(exact.quotient(value), value / divisor);
      }
    }
  }
}

TEST(partition_index_finds_every_boundary) {
  for (uint64_t count = 0; count < 70; ++count) {
    for (uint64_t boundary = 5; boundary <= 5 + count; ++boundary) {
      const auto before = [&](uint64_t at) {
        EXPECT(at >= 5 && at < 5 + count);
        return at < boundary;
      };
      EXPECT_EQ(partition_index(5, count, before), boundary);
    }
  }
}

TEST(select_one_finds_each_one) {
  for (uint64_t word = 1, round = 0; round < 3000; ++round, word = word * 6364136223846793005 + 1) {
    for (const uint64_t bits : {word, word & word << 7, ~uint64_t{0}, uint64_t{1} << round % 64}) {
      uint64_t rank = 0;
      for (uint64_t rest = bits; rest != 0; rest &= rest - 1)
        EXPECT_EQ(select_one(bits, rank++), lowest_one(rest));
      EXPECT(select_one(bits, word) < 64);
    }
  }
}

}  // namespace
}  // namespace calzone::test
