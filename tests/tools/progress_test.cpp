#include "tools/calzone/progress.hpp"

#include "tests/support/test.hpp"

namespace calzone::test {
namespace {

TEST(progress_shows_the_time_left_once_it_can_be_judged) {
  EXPECT_EQ(tools::progress_text(0, 100, 9), "...");
  EXPECT_EQ(tools::progress_text(25, 100, 0.1), " 25%");
  EXPECT_EQ(tools::progress_text(1, 100, 9), " 1%");
  EXPECT_EQ(tools::progress_text(25, 100, 4), " 25%, 12 s left");
  EXPECT_EQ(tools::progress_text(25, 100, 100), " 25%, 5 min left");
  EXPECT_EQ(tools::progress_text(100, 100, 9), " 100%");
}

}  // namespace
}  // namespace calzone::test
