#include "tests/support/shell.hpp"

#include <algorithm>

#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

std::string word(unsigned long number) {
  return {reinterpret_cast<const char*>(&number), sizeof number};
}

// Times differ between runs, so the digits of decimal fractions become '#'.
std::string messages_of(const std::string& command) {
  return output_of(
      command +
      R"( 2>&1 | sed -E 's/[0-9]+\.[0-9]{4}/#.####/; s/[0-9]+\.[0-9]{2}\b/#.##/; s/[0-9]+ Kb/# Kb/')");
}

void build_with_classic_tool() {
  write_file("text", "abracadabra");
  output_of("build_index text text index=sa");
  write_file("patterns", "# number=2 length=3 file=text forbidden=\\n\ncadxyz");
  write_file("intervals", "# number=2 length=4 file=text\n0,3\n9,12\n");
}

TEST(build_index_reports_as_the_original) {
  write_file("text", prose(1000));
  const Outcome built = shell("build_index text text samplerate 8 free_text");
  const size_t size = read_file("text.ssa").size();
  const auto share = static_cast<double>(size) / 1000;
  EXPECT_EQ(built.out, concat("Input: 1000 bytes --> Output ", size,
                              " bytes.\nOverall compression --> ", tools::fixed(100 * share, 2),
                              "% (", tools::fixed(8 * share, 2), " bits per char).\n\n"));
  EXPECT(built.err.starts_with("Building time: ") && built.err.ends_with(" secs\n"));
  EXPECT_HAS(output_of("calzone info text.ssa"), "samplerate=8");
  expect_trouble("build_index text.ssa text", "is the input");
  expect_trouble("cp text text.rl; build_index text.rl text index=auto", "is the input");
  expect_trouble("build_index text", "usage");
}

TEST(records) {
  build_with_classic_tool();
  const std::string hit = word(3) + "cad" + word(1);
  const std::string miss = word(3) + "xyz" + word(0);
  EXPECT_EQ(output_of("run_queries text C <patterns"), "");
  EXPECT_EQ(output_of("run_queries text C V <patterns"), "C" + hit + miss);
  EXPECT_EQ(output_of("run_queries text L V <patterns"), "L" + hit + word(4) + miss);
  EXPECT_EQ(output_of("run_queries text D 5 V <patterns"),
            "D" + hit + word(13) + std::string("abracadabra\0\0", 13) + miss + word(13));
  EXPECT_EQ(output_of("run_queries text E V <intervals"),
            "E" + word(0) + word(4) + "abra" + word(9) + word(2) + "ra");
}

TEST(messages_that_scripts_parse) {
  build_with_classic_tool();
  const std::string loaded = "Load index time = #.## secs\nIndex size = # Kb\n";
  const std::string patterns =
      loaded + "# patterns = 2 length = 3 file = text forbidden chars = 92110\n";
  EXPECT_EQ(messages_of("run_queries text C <patterns"),
            patterns +
                "Total Num occs found = 1\nCount time = #.#### msecs\n"
                "Count_time/Pattern_chars = #.#### msecs/chars\n"
                "Count_time/Num_patterns = #.#### msecs/patterns\n\n"
                "(Load_time+Count_time)/Pattern_chars = #.#### msecs/chars\n"
                "(Load_time+Count_time)/Num_patterns = #.#### msecs/patterns\n\n");
  EXPECT_EQ(messages_of("run_queries text L <patterns"),
            patterns +
                "Total Num occs found = 1\nLocate time = #.## secs\n"
                "Locate_time/Num_occs = #.#### msec/occss\n\n"
                "(Load_time+Locate_time)/Num_occs = #.#### msecs/occs\n\n");
  EXPECT_EQ(messages_of("run_queries text D 1 <patterns"),
            patterns +
                "Snippet length 1\nTotal num chars extracted = 5\nDisplay time = #.## secs\n"
                "Time_display/Tot_num_chars = #.#### msecs/chars\n\n"
                "(Load_time+Time_display)/Tot_num_chars = #.#### msecs/chars\n\n");
  EXPECT_EQ(
      messages_of("run_queries text E <intervals"),
      loaded +
          "# number=2 length=4 file=text\nTotal num chars extracted = 6\nExtract time = #.## secs\n"
          "Extract_time/Num_chars_extracted = #.#### msecs/chars\n\n"
          "(Load_time+Extract_time)/Num_chars_extracted = #.#### msecs/chars\n\n");
  expect_trouble("run_queries text X <patterns", "mode");
  expect_trouble("run_queries text D V <patterns", "NUMC");
}

TEST(generators) {
  write_file("text", std::string("abc\nde\0fg\tyz", 12));
  output_of(R"(export CALZONE_SEED=7
      genpatterns text 3 50 one '\n\c009'; genpatterns text 3 50 two '\n\c009'; cmp one two
      genintervals text 12 2 intervals; gentext random 1 3)");
  EXPECT_EQ(read_file("one"),
            "# number=50 length=3 file=text forbidden=\\n\\c009\n" + repeated("abc", 150));
  EXPECT_EQ(read_file("intervals"), "# number=2 length=12 file=text\n0,11\n0,11\n");
  const std::string random = read_file("random");
  EXPECT_EQ(random.size(), 1 << 20);
  for (const int byte : {1, 2, 3})
    EXPECT(std::abs(std::ranges::count(random, byte) - (1 << 20) / 3) < 3000);
  EXPECT_EQ(output_of("genpatterns text 12 1 /dev/stdout"),
            "# number=1 length=12 file=text forbidden=\n" + read_file("text"));
  expect_trouble(R"(genpatterns text 4 1 out '\n\t')", "has no 4 bytes in a row");
  expect_trouble(R"(genpatterns text 1 1 out '\c256')", "bad escape");
  expect_trouble("genpatterns text 1 1 text", "is the input");
  expect_trouble("genintervals text 13 1 out", "only 12 bytes");
  expect_trouble("gentext out 1 256", "SIGMA");
}

}  // namespace
}  // namespace calzone::test
