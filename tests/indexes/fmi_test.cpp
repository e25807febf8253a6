#include "tests/support/indexes.hpp"

namespace calzone::test {
namespace {

TEST(buckets_and_superbuckets_of_any_size) {
  for (const std::string& text :
       {prose(40'000), random_text(all_bytes(), 5000), repeated("a", 40'000) + genome(1000)}) {
    const Expected expected(text, 10);
    for (const char* sizes : {"-B 1 -b 32", "-B 1 -b 33", "-B 1 -b 2048"}) {
      note(sizes);
      const Handle index = build(text, concat("index=fmi samplerate=8 ", sizes));
      EXPECT_HAS(calzone_options(index.get()), sizes);
      expected.check(index, 20);
    }
  }
}

TEST(the_largest_buckets_full_of_runs) {
  const std::string text = random_text(all_bytes(), 20'000);
  EXPECT_EQ(text_of(build(text, "index=fmi -B 16384 -b 16384"), 0, UINT64_MAX), text);
}

TEST(larger_buckets_and_fewer_samples_are_smaller) {
  const auto size = [](const char* options) {
    return calzone_size(build(prose(200'000), concat("index=fmi ", options)).get());
  };
  EXPECT(size("-b 4096") < size("-b 256"));
  EXPECT(size("-f 0.01") < size("-f 0.1"));
  EXPECT_HAS(calzone_options(build("text", "index=fmi").get()), "-B 128 -b 2048");
  EXPECT_THROWS("the option `-b` takes", size("-b 31"));
}

}  // namespace
}  // namespace calzone::test
