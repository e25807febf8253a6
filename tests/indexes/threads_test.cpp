// What runs on several threads. CI runs this suite under ThreadSanitizer too.
#include <thread>

#include "tests/support/indexes.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

TEST_EACH(many_threads_query_two_indexes, modes().size()) {
  const Expected first(prose(30'000), 30);
  const Expected second(genome(30'000), 30);
  const Handle built = build(first.text(), modes()[run]);
  EXPECT_OK(calzone_save(build(second.text(), modes()[run]).get(), "second"));
  const Handle mapped = open("second", "map");
  std::vector<std::jthread> threads(4);
  for (size_t number = 0; number < threads.size(); ++number) {
    threads[number] = std::jthread([&, number] {
      first.check(built, 30);
      second.check(mapped, 30);
      EXPECT_OK(calzone_save(built.get(), "copy"));
      // Each thread has its own last error.
      uint8_t byte = 0;
      EXPECT_FAILS(calzone_extract(built.get(), number + 1, 0, &byte), CALZONE_ERROR_ARGUMENT,
                   concat("[", number + 1, ", 0)"));
    });
  }
  threads.clear();
  first.check(open("copy"), 30);
}

TEST_EACH(any_number_of_threads_writes_the_same_file, modes().size()) {
  for (const std::string& text : {prose(600'000), genome(600'000)}) {
    for (const char* threads : {"1", "5"}) {
      EXPECT_OK(calzone_save(
          build(text, concat(modes()[run], " samplerate=8 threads=", threads)).get(), threads));
    }
    EXPECT(read_file("1") == read_file("5"));
  }
}

}  // namespace
}  // namespace calzone::test
