#include "src/base/locked.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <latch>

#include "src/base/lazy.hpp"
#include "tests/support/test.hpp"

namespace calzone::test {
namespace {

TEST(a_child_abandons_only_the_values_that_other_threads_held_at_the_fork) {
  const Locked<int> held;
  const Locked<int> idle;
  const Lazy<int> lazy;
  *idle.lock() = 7;
  std::latch holds(1);
  std::latch forked(1);
  const std::jthread other([&] {
    const auto value = held.lock();
    *value = lazy.get([&] {
      *value = 1;
      holds.count_down();
      forked.wait();
      return 2;
    });
  });
  holds.wait();
  const pid_t child = fork();
  if (child == 0) {
    finish_within(10);
    _exit(100 * *held.lock() + 10 * *idle.lock() + lazy.get([] { return 3; }));
  }
  forked.count_down();
  int status = 0;
  EXPECT(waitpid(child, &status, 0) == child && WIFEXITED(status));
  EXPECT_EQ(WEXITSTATUS(status), 73);
  EXPECT_EQ(*held.lock(), 2);
}

}  // namespace
}  // namespace calzone::test
