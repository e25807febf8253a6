#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

TEST(passages_come_longest_first_with_their_places) {
  output_of(R"(printf 'x\ncopied code\n' >a; printf 'copied code, code' >b
      calzone build a b --options lcp -o index)");
  EXPECT_EQ(output_of("calzone repeats index --min-length 4"),
            "1\t11\t2\ta\t2\t2\tcopied code\n1\t11\t2\tb\t1\t0\tcopied code\n"
            "2\t5\t3\ta\t2\t8\t code\n2\t5\t3\tb\t1\t6\t code\n2\t5\t3\tb\t1\t12\t code\n");
  EXPECT_EQ(
      output_of("calzone repeats index --min-length 4 --max 1 --places 1 --show 3 --json"),
      R"({"repeat":1,"length":11,"count":2,"document":0,"name":"a","source":"a","line":2,"offset":2,"text":"cop"})"
      "\n");
  EXPECT_EQ(shell("calzone repeats index --min-length 12").status, 1);
  expect_trouble("calzone repeats index --min-length 0", "not 0");
}

TEST(a_single_text_and_one_with_no_tree) {
  EXPECT_EQ(output_of(R"(printf 'a\tb-a\tb' >text; calzone build text --options lcp -o index
      calzone repeats index --min-length 1)"),
            "1\t3\t2\t0\ta\\tb\n1\t3\t2\t4\ta\\tb\n");
  expect_trouble("calzone build text -o index; calzone repeats index --min-length 1", "lcp");
}

TEST(repeats_need_no_warning_once_the_first_document_is_gone) {
  const Outcome outcome = shell(R"(mkdir d; echo first >d/a; echo the shared passage | tee d/b >d/c
      calzone build d -o index --shard-size 1M --options lcp; calzone remove index d/a
      calzone compact index; calzone repeats index --min-length 10)");
  EXPECT_HAS(outcome.out, "shared passage");
  EXPECT_EQ(outcome.err, "");
  expect_trouble("calzone remove index d/b d/c; calzone repeats index --min-length 10",
                 "after its changes");
}

}  // namespace
}  // namespace calzone::test
