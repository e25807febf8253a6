#include "src/input/query_files.hpp"

#include "tests/support/test.hpp"

namespace calzone::test {
namespace {

std::string body_of(std::string_view end, std::string_view body, std::string_view forbidden = "") {
  return parse_pattern_file(concat("# number=4 length=3 file=a b forbidden=", forbidden, end, body),
                            "it")
      .body;
}

TEST(a_body_fits_its_header_or_has_one_pattern_a_line) {
  for (const char* body : {"abcdefghijkl", "abcdefghijkl\n", "abc\ndef\nghi\njkl",
                           "abc\r\ndef\r\n\r\nghi\r\njkl\r\n"}) {
    EXPECT_EQ(body_of("\n", body), "abcdefghijkl");
    EXPECT_EQ(body_of("\r\n", body), "abcdefghijkl");
  }
  EXPECT_EQ(body_of("\n", "a\ncdef\r\nijk\n"), "a\ncdef\r\nijk\n");
}

TEST(any_other_body_is_refused) {
  for (const char* body : {"", "abcdefghijk", "abcdefghijklm", "abcdefghijkl \n", "abc\ndef\n",
                           "abc\ndefg\nhi\njkl\n"}) {
    note(body);
    EXPECT_THROWS("does not match its header", body_of("\n", body));
  }
  EXPECT_THROWS("does not match its header", body_of("\n", "abcdefghijk\n", "\\n"));
  EXPECT_THROWS("line ends have been converted", body_of("\r\n", "a\r\ncdefghijk\r\n"));
  EXPECT_THROWS("does not start with", parse_pattern_file("abc\ndef\n", "it"));
  EXPECT_THROWS("not a pattern file",
                parse_pattern_file("# number=1 length=3 file=a\n0,2\n", "it"));
  EXPECT_THROWS("asks for", parse_pattern_file(
                                "# number=4294967296 length=4294967296 file=a forbidden=\n", "it"));
}

TEST(intervals) {
  const std::string header = "# number=2 length=3 file=a\r\n";
  EXPECT_EQ(parse_interval_file(header + "0,2\r\n\r\n 5 , 7 ", "it").intervals[1].to, 7);
  EXPECT_THROWS("its body has 1", parse_interval_file(header + "0,2\n", "it"));
  EXPECT_THROWS("line 2 after the header: '5;7'", parse_interval_file(header + "0,2\n5;7\n", "it"));
}

}  // namespace
}  // namespace calzone::test
