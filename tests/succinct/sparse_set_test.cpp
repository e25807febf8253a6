#include "src/succinct/sparse_set.hpp"

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

template <class IsMember>
void check(uint64_t universe, IsMember is_member) {
  std::vector<uint64_t> members;
  for (uint64_t value = 0; value < universe; ++value) {
    if (is_member(value)) members.push_back(value);
  }
  SparseSet::Builder builder(members.size(), universe);
  for (size_t index = 0; index < members.size(); ++index) builder.set(index, members[index]);
  const SparseSet set = std::move(builder).finish();
  size_t index = 0;
  for (uint64_t value = 0; value < universe; ++value) {
    const bool member = index < members.size() && members[index] == value;
    EXPECT_EQ(set.find(value), member ? index : SparseSet::kAbsent);
    if (member) EXPECT_EQ(set.select(index++), value);
  }
}

TEST(every_small_universe) {
  Random random(1);
  for (uint64_t universe = 0; universe <= 2049; ++universe) {
    check(universe, [&](uint64_t) { return random.below(1 + universe % 70) == 0; });
  }
}

TEST(spans_that_are_full_empty_or_clustered) {
  Random random(1);
  for (const uint64_t universe : {65'535, 65'536, 65'537, 400'000}) {
    for (const uint64_t gap : {1, 2, 64, 300, 5000, 100'000}) {
      check(universe, [&](uint64_t) { return random.below(gap) == 0; });
      check(universe, [&](uint64_t value) { return universe - value <= universe / gap; });
    }
  }
}

}  // namespace
}  // namespace calzone::test
