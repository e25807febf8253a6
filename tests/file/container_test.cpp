#include "src/file/container.hpp"

#include "src/succinct/packed.hpp"
#include "tests/support/test.hpp"

namespace calzone::test {
namespace {

struct Example {
  uint64_t number = 0;
  Packed packed;
  Array<uint32_t> empty;

  void fields(Fields& field) {
    field("number", number);
    field("packed", packed);
    field("empty", empty);
  }
};

Container container_of(Example example) { return calzone::container_of("example", 7, example); }

std::string file_of(const Container& container) {
  std::string file;
  write_container(container, [&](Bytes bytes) { file += chars_of(bytes); });
  return file;
}

Example read(std::string_view file) {
  const Section image = Array<uint8_t>::copy_of(bytes_of(file)).section();
  Fields stored(read_container(image, "the file").fields);
  Example example;
  example.fields(stored);
  return example;
}

TEST(fields_come_back_and_reads_stay_in_bounds) {
  const std::string file = file_of(container_of({42, pack(std::array{5, 0, 1000})}));
  EXPECT_EQ(file.size(), 64 + 5 * 64 + 64 + 64 + 64);
  const Example example = read(file);
  EXPECT(example.number == 42 && example.packed.size() == 3 && example.packed[2] == 1000);
  EXPECT_EQ(example.empty[UINT64_MAX], 0);
  EXPECT(example.empty.slice(5, 5).empty());
}

TEST(what_is_not_this_format_is_named) {
  std::string file = file_of(container_of({}));
  file[8] = kFormatVersion + 1;
  EXPECT_THROWS("use a later Calzone", read(file));
  EXPECT_THROWS("build the index again", read("some text"));
}

TEST(fields_are_checked_even_under_sound_checksums) {
  Container container = container_of({1, pack(std::array{1, 2})});
  container.fields[1].number = 1000;
  EXPECT_THROWS("packed.size is invalid", read(file_of(container)));
  container.fields.erase(container.fields.begin());
  EXPECT_THROWS("number is missing", read(file_of(container)));
}

struct Extended {
  uint64_t extra = 5;

  void fields(Fields& field) { field.optional("extra", extra, 5); }
};

TEST(an_optional_field_costs_nothing_until_it_is_used) {
  for (const uint64_t extra : {5, 6}) {
    Extended saved = {extra};
    const std::string file = file_of(calzone::container_of("example", 7, saved));
    EXPECT_EQ(file[8], kFormatVersion);
    Container stored =
        read_container(Array<uint8_t>::copy_of(bytes_of(file)).section(), "the file");
    EXPECT_EQ(stored.fields.size(), extra == 5 ? 0 : 1);
    Fields field(std::move(stored.fields), stored.version);
    Extended loaded = {0};
    loaded.fields(field);
    EXPECT_EQ(loaded.extra, extra);
  }
  EXPECT_EQ(Fields({}, 1).peek_mode(3, 1), 1);
  EXPECT_EQ(Fields({{"mode", false, 2}}, 2).peek_mode(3, 1), 2);
  EXPECT_THROWS("mode", Fields({{"mode", false, 3}}, 2).peek_mode(3, 1));
}

}  // namespace
}  // namespace calzone::test
