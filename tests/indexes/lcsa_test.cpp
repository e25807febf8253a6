#include "tests/support/indexes.hpp"

namespace calzone::test {
namespace {

TEST(effort_buys_size_and_every_setting_is_right) {
  const Expected expected(versions(3000, 30) + prose(50'000), 20);
  std::vector<uint64_t> sizes;
  for (int effort = 0; effort <= 5; ++effort) {
    const Handle index = build(expected.text(), concat("index=lcsa effort=", effort));
    expected.check(index);
    sizes.push_back(calzone_size(index.get()));
  }
  EXPECT(sizes[5] < sizes[0] && sizes[3] < sizes[0]);
}

TEST(the_dictionary_keeps_to_its_share) {
  const Expected expected(prose(100'000), 20);
  for (const uint64_t percent : {0, 1, 2, 10}) {
    const Handle index =
        build(expected.text(), concat("index=lcsa text=plain dictionary=", percent));
    expected.check(index);
    const uint64_t size = part_size(index, "positions.rules.leaves.bits");
    EXPECT(size <= 4000 * percent + kCacheLine && size >= 2000 * percent);
  }
}

}  // namespace
}  // namespace calzone::test
