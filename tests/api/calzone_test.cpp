#include "tests/support/indexes.hpp"

#include <array>

#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

TEST(unknown_names_are_refused) {
  EXPECT_THROWS("unknown option 'samplerat'; ssa takes: index, samplerate",
                build("text", "samplerat=3"));
  EXPECT_THROWS("unknown option 'arity'; sa takes", build("text", "index=sa arity=8"));
  EXPECT_THROWS("unknown option 'mapp'", open("index", "mapp"));
  EXPECT_THROWS("unknown option '4'", build("text", "lcp 4"));
  EXPECT_EQ(count_of(build("text", "copy_text -B 16"), "t"), 2);
}

TEST(building_from_a_file) {
  write_file("text", "mississippi");
  const auto from_file = [](const char* path) {
    return tools::make_handle([&](calzone_index** index) {
      return calzone_build_file(path, "index=sa", nullptr, nullptr, index);
    });
  };
  EXPECT_EQ(count_of(from_file("text"), "ssi"), 2);
  EXPECT_THROWS("cannot open 'missing': No such file", from_file("missing"));
  EXPECT_THROWS("it is a folder", from_file("."));
}

TEST(a_text_past_the_limit_is_refused_unread) {
  calzone_index* index = nullptr;
  EXPECT_FAILS(calzone_build(classic("x"), kMaxTextLength + 1, nullptr, nullptr, nullptr, &index),
               CALZONE_ERROR_LIMIT, "limit");
  EXPECT_FAILS(calzone_build(nullptr, 1, nullptr, nullptr, nullptr, &index), CALZONE_ERROR_ARGUMENT,
               "text is NULL");
}

TEST(arguments_are_checked) {
  const Handle index = build("mississippi");
  std::array<uint8_t, 16> bytes{};
  EXPECT_FAILS(calzone_extract(index.get(), 3, 12, bytes.data()), CALZONE_ERROR_ARGUMENT,
               "[3, 12)");
  EXPECT_FAILS(calzone_extract(index.get(), 3, 4, nullptr), CALZONE_ERROR_ARGUMENT, "NULL");
  EXPECT_OK(calzone_extract(index.get(), 11, 11, nullptr));

  const std::array<const uint8_t*, 2> patterns = {classic("ss"), classic("")};
  const std::array<size_t, 2> lengths = {2, 0};
  std::array<uint64_t, 2> counts = {7, 7};
  EXPECT_FAILS(calzone_count_batch(index.get(), patterns.data(), lengths.data(), 2, counts.data()),
               CALZONE_ERROR_ARGUMENT, "patterns[1] is empty");
  EXPECT(counts[0] == 0 && counts[1] == 0);
  EXPECT_OK(calzone_count_batch(index.get(), nullptr, nullptr, 0, nullptr));
}

TEST(a_long_message_keeps_its_cause) {
  EXPECT_FAILS(calzone_verify(repeated("folder/", 3000).c_str()), CALZONE_ERROR_IO, "No such file");
}

TEST(a_mapped_index_outlives_the_replacing_of_its_file) {
  EXPECT_OK(calzone_save(build("first text").get(), "index"));
  const Handle mapped = open("index", "map");
  EXPECT_OK(calzone_save(build("second").get(), "index"));
  EXPECT_EQ(text_of(mapped, 0, 99), "first text");
  EXPECT_OK(calzone_save(mapped.get(), "index"));
  EXPECT_EQ(text_of(open("index"), 0, 99), "first text");
}

}  // namespace
}  // namespace calzone::test
