// What only ssa does.
#include "tests/support/indexes.hpp"

namespace calzone::test {
namespace {

TEST(dna_takes_one_level) {
  const Handle index = build(genome(400'000));
  EXPECT(part_size(index, "bwt.exceptions.bits") > 0);
  EXPECT(part_size(index, "bwt.lines") < 400'000 * 64 / 224 * 105 / 100);
  EXPECT(calzone_size(index.get()) < 400'000 * 42 / 100);
}

TEST_EACH(a_tree_large_enough_to_scout_gives_the_same_answers, 2) {
  const Expected expected(
      run == 0 ? genome(7'500'000) : random_text(all_bytes().substr(140), 2'500'000), 20);
  for (const char* options : {"arity=4", "arity=8"}) {
    const Handle index = build(expected.text(), options);
    EXPECT(part_size(index, "bwt.hints") > 0 && part_size(index, "table.bounds.bits") > 1000);
    expected.check(index);
  }
}

}  // namespace
}  // namespace calzone::test
