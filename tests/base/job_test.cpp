#include "src/base/job.hpp"

#include <algorithm>
#include <vector>

#include "src/base/cancel.hpp"
#include "src/base/team.hpp"
#include "tests/support/test.hpp"

namespace calzone::test {
namespace {

TEST(each_element_is_in_one_chunk) {
  for (const uint64_t size : {0, 1, 6, 7, 8, 1000}) {
    std::vector<int> visits(size);
    Job(3).for_chunks("stage", size, 7, [&](uint64_t begin, uint64_t end) {
      EXPECT_EQ(begin % 7, 0);
      for (uint64_t at = begin; at < end; ++at) ++visits[at];
    });
    EXPECT_EQ(std::count(visits.begin(), visits.end(), 1), size);
  }
}

TEST(an_exception_on_any_thread_reaches_the_caller) {
  EXPECT_THROWS("chunk 500", Job(4).for_chunks("stage", 1000, 1, [](uint64_t begin, uint64_t) {
    if (begin == 500) fail(CALZONE_ERROR_INTERNAL, "chunk ", begin);
  }));
}

TEST(the_environment_forces_a_processor_level) {
  setenv("CALZONE_CPU", "portable", 1);
  EXPECT_EQ(chosen_cpu_level(), CpuLevel::kPortable);
  setenv("CALZONE_CPU", "z80", 1);
  EXPECT_THROWS("CALZONE_CPU is 'z80'", chosen_cpu_level());
}

TEST(work_side_by_side_shares_the_threads_and_stops_together) {
  for (const unsigned threads : {1U, 5U}) {
    unsigned main_threads = 0;
    unsigned side_threads = 0;
    Job(threads).side_by_side([&](const Job& job) { main_threads = job.threads(); }, "",
                              [&](const Job& job) { side_threads = job.threads(); });
    EXPECT(threads == 1 ? main_threads * side_threads == 1
                        : main_threads == 3 && side_threads == 2);
  }
  finish_within(10);
  const auto fails = [](const Job&) { fail(CALZONE_ERROR_IO, "it broke"); };
  const auto never_ends = [](const Job&) {
    for (;;) check_cancelled();
  };
  EXPECT_THROWS("it broke", Job(2).side_by_side(fails, "", never_ends));
  EXPECT_THROWS("it broke", Job(2).side_by_side([](const Job&) {}, "", fails));
  const Job cancelled(2, [](void*, const char*, uint64_t, uint64_t) { return 1; });
  EXPECT_THROWS("cancelled while waiting",
                cancelled.side_by_side([](const Job&) {}, "waiting", never_ends));
}

TEST(a_team_finishes_each_step_before_the_next) {
  finish_within(20);
  Team team(4);
  std::vector<uint64_t> sums(64);
  for (uint64_t step = 1; step <= 2000; ++step) {
    std::atomic<size_t> next = 0;
    team.run([&](unsigned /*member*/) {
      for (size_t at = 0; (at = next++) < sums.size();) sums[at] += step;
    });
    EXPECT(sums == std::vector(sums.size(), step * (step + 1) / 2));
  }
  // Helpers that have gone to sleep come back.
  std::this_thread::sleep_for(std::chrono::milliseconds(5));
  WaitableCounter arrived;
  team.run([&](unsigned /*member*/) {
    arrived.advance();
    arrived.wait_for(team.size());
  });
}

}  // namespace
}  // namespace calzone::test
