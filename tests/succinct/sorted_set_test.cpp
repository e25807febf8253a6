#include "src/succinct/sorted_set.hpp"

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

TEST(every_small_universe_at_every_density) {
  Random random(1);
  for (uint64_t universe = 1; universe <= 2049; ++universe) {
    std::vector<uint64_t> members;
    for (uint64_t value = 0; value < universe; ++value) {
      const bool clustered = universe % 3 == 0 && value > universe * 9 / 10;
      if (clustered || random.below(1 + universe % 200) == 0) members.push_back(value);
    }
    SortedSet::Builder builder(members.size(), universe);
    for (const uint64_t member : members) builder.append(member);
    const SortedSet set = std::move(builder).finish();
    size_t rank = 0;
    for (uint64_t value = 0; value <= universe; ++value) {
      EXPECT_EQ(set.rank(value), rank);
      if (rank == members.size() || members[rank] != value) continue;
      EXPECT(set.select(rank) == value && set.select(rank, {value / 2, value + 1}) == value);
      ++rank;
    }
  }
}

}  // namespace
}  // namespace calzone::test
