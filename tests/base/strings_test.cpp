#include "src/base/strings.hpp"

#include "tests/support/test.hpp"

namespace calzone::test {
namespace {

TEST(escaping_keeps_text_and_disarms_the_rest) {
  EXPECT_EQ(escaped("naïve 字 🍕"), "naïve 字 🍕");
  EXPECT_EQ(escaped(std::string("a\0\n\t\\\x1B[2J\x7F", 10)), R"(a\x00\n\t\\\x1b[2J\x7f)");
  EXPECT_EQ(escaped("\xC2\x9B"), R"(\xc2\x9b)");
  EXPECT_EQ(escaped("\xC0\xAF \xED\xA0\x80 \xE5\xAD"), R"(\xc0\xaf \xed\xa0\x80 \xe5\xad)");
  EXPECT_EQ(escaped("a\n\r", "\n"), "a\n\\r");
}

TEST(numbers_are_digits_alone) {
  EXPECT(parse_number("010") == 10);
  EXPECT(parse_number("18446744073709551615") == UINT64_MAX);
  for (const char* text : {"", "-1", "+1", "1 ", "1e3", "0x1", "18446744073709551616"})
    EXPECT(!parse_number(text));
}

TEST(sizes_are_read_as_people_write_them) {
  for (const char* text : {"1536M", "1.5g", "1.5GB", "1572864KiB", "1610612736", "1610612736B"})
    EXPECT_EQ(size_text(parse_size(text).value_or(0)), "1536M");
  for (const char* text : {"", "M", "1.5", "-1M", "1 M", "1.2.3G", "5X", "5Mx", "1e3", "99999999T"})
    EXPECT(!parse_size(text));
}

}  // namespace
}  // namespace calzone::test
