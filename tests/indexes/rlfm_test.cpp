#include "tests/support/indexes.hpp"

namespace calzone::test {
namespace {

TEST(space_follows_the_runs_and_not_the_length) {
  const auto size = [](const std::string& period, size_t length) {
    const Handle index = build(repeated(period, length), "index=rlfm sampling=runs samplerate=0");
    EXPECT_EQ(positions_of(index, repeated(period, length - period.size())),
              std::vector<uint64_t>{0, period.size()});
    return calzone_size(index.get());
  };
  EXPECT(size("a", 4'000'000) <= size("a", 1000) + 256);
  // A hundred times the text needs longer numbers, and no more of them.
  EXPECT(size(prose(2000), 2'000'000) < 2 * size(prose(2000), 20'000));
}

}  // namespace
}  // namespace calzone::test
