#include "tests/support/indexes.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

TEST(compare_measures_every_mode_and_draws_them) {
  write_file("text", prose(30'000));
  const std::string table = output_of("calzone compare text --queries 50 --plot plot.svg");
  EXPECT_EQ(scan(table, "\n").size(), modes().size() + 6);
  EXPECT_HAS(table, "All answers agree");
  EXPECT_EQ(scan(read_file("plot.svg"), "<circle").size(), 3 * modes().size());
  EXPECT_EQ(
      output_of(
          "echo a | calzone compare - --index sa --queries 9 | grep -c '^sa .*\\*.*\\*.*\\*'"),
      "1\n");
}

TEST(a_sweep_marks_what_nothing_beats) {
  write_file("text", prose(100'000));
  const std::string lines = output_of(
      "calzone compare text --index af --samplerates 2,0 --samplerates 500 --queries 50 --json");
  EXPECT_EQ(scan(lines, "\n").size(), 3);
  // The smallest that answers a query is never beaten at it.
  EXPECT_HAS(lines,
             "\"locate_ns\":null,\"extract_ns\":null,\"unbeaten\":[\"count\"]}\n{\"index\":\"af "
             "samplerate=500\"");
  EXPECT(lines.ends_with("\"locate\",\"extract\"]}\n"));
}

TEST(compare_reports_a_wrong_answer_and_bad_arguments) {
  for (const std::string_view fault : {"count", "extract", "position", "twice", "lost"}) {
    // Patterns are no longer than the text, and the fault in counting needs 7 bytes.
    write_file("text", prose(fault == "count" ? 7 : 20'000));
    const Outcome outcome = shell(concat("FAULT=", fault, " ", programs_in("tests"),
                                         "/calzone compare text --index wrong --queries 999"));
    note(std::string(fault));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_HAS(outcome.out, "WRONG");
  }
  expect_trouble("calzone compare text --plot ./text", "would overwrite the text");
  expect_trouble("calzone compare text --plot absent/plot.svg", "cannot write");
  expect_trouble("calzone compare text --samplerates 4,,8", "--samplerates");
  expect_trouble("calzone compare /dev/null", "empty");
}

TEST(compare_answers_ignores_only_the_order_of_hits) {
  write_file("text", prose(20'000));
  EXPECT_EQ(output_of(R"sh(export CALZONE_SEED=1; exec 2>/dev/null
      genpatterns text 3 20 patterns; genintervals text 9 20 intervals; tr e E <text >changed
      for name in sa lz; do build_index text $name index=$name; done >/dev/null; build_index changed changed >/dev/null
      for query in C L "D 4" E; do
        for name in sa lz changed; do run_queries $name $query V <"$([ "$query" = E ] && echo intervals || echo patterns)" >$name.out; done
        compare_answers sa.out - <lz.out; compare_answers sa.out changed.out | cut -c1-16 || echo $?
      done)sh"),
            repeated("the same on 20 queries\ndifferent: query\n1\n", 4 * 42));
  expect_trouble("head -c 30 sa.out | compare_answers sa.out -", "ends within a record");
  expect_trouble("compare_answers text sa.out", "not an output of run_queries");
  EXPECT_HAS(shell("printf E | compare_answers sa.out -").out,
             "standard input ends after 0 queries");
}

}  // namespace
}  // namespace calzone::test
