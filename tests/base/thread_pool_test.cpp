#include "src/base/in_order.hpp"

#include "src/base/error.hpp"
#include "tests/support/test.hpp"

namespace calzone::test {
namespace {

TEST_EACH(deliveries_and_warnings_arrive_in_order_on_the_calling_thread, 4) {
  const std::thread::id caller = std::this_thread::get_id();
  std::string expected;
  for (size_t task = 0; task < 200; ++task) {
    for (size_t piece = 0; piece < task % 5; ++piece)
      expected += concat("warning ", task, ".", piece, "\n", "piece ", task, ".", piece, "\n");
  }
  const auto work = [&](size_t task, Turn& turn) {
    for (size_t piece = 0; piece < task % 5; ++piece) {
      warn("warning ", task, ".", piece);
      turn.give([=] {
        warn("piece ", task, ".", piece);
        return std::this_thread::get_id() == caller;
      });
    }
  };
  EXPECT_EQ(warnings_of([&] { EXPECT(run_in_order(200, run + 1, work)); }), expected);
}

TEST_EACH(an_error_follows_the_results_before_it, 4) {
  size_t delivered = 0;
  EXPECT_THROWS("task 37", run_in_order(100, run + 1, [&](size_t task, Turn& turn) {
                  turn.give([&] { return ++delivered > 0; });
                  if (task >= 37) fail(CALZONE_ERROR_ARGUMENT, "task ", task);
                }));
  EXPECT_EQ(delivered, 38);
}

TEST_EACH(a_delivery_stops_endless_tasks_and_few_results_wait, 4) {
  finish_within(20);
  const unsigned threads = run + 1;
  std::atomic<size_t> given = 0;
  size_t delivered = 0;
  EXPECT(!run_in_order(100, threads, [&](size_t /*task*/, Turn& turn) {
    while (turn.give([&] { return ++delivered < 1000; })) ++given;
  }));
  EXPECT_EQ(delivered, 1000);
  EXPECT(given <= 1000 + 2 * threads);
}

TEST_EACH(a_task_that_waits_runs_after_all_earlier_tasks, 4) {
  size_t finished = 0;
  EXPECT(run_in_order(300, run + 1, [&](size_t task, Turn& turn) {
    const bool is_in_order = task % 7 != 0 || (turn.wait() && finished == task);
    turn.give([&, is_in_order] { return ++finished > 0 && is_in_order; });
  }));
  EXPECT_EQ(finished, 300);
}

}  // namespace
}  // namespace calzone::test
