#include "src/base/job.hpp"

#include <algorithm>
#include <vector>

#include "src/base/cancel.hpp"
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

}  // namespace
}  // namespace calzone::test
