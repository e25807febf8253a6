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

}  // namespace
}  // namespace calzone::test
