#include "src/base/lanes.hpp"

#include <utility>

#include "tests/support/test.hpp"

namespace calzone::test {
namespace {

TEST(each_lane_is_fetched_in_a_burst_ahead_of_its_work) {
  std::string calls;
  const auto fetch = [&](size_t lane) { calls += static_cast<char>('a' + lane); };
  const auto work = [&](size_t lane) { calls += static_cast<char>('A' + lane); };
  in_turn(0, {2, 1}, fetch, work);
  in_turn(7, {2, 1}, fetch, work);
  EXPECT_EQ(std::exchange(calls, ""), "abcABdeCDfgEFG");
  in_turn_backwards(4, {1, 2}, fetch, work);
  EXPECT_EQ(calls, "dcbDaCBA");
}

}  // namespace
}  // namespace calzone::test
