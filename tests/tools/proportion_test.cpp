// Inputs on which a careless method takes minutes, or many times the memory.
#include "tests/support/shell.hpp"

#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

// A sanitizer's or an emulator's memory would count as the command's.
int runs_with_true_peaks() { return is_sanitized() || is_emulated() ? 0 : 1; }

// In MiB. The command's output goes to the file "out".
uint64_t peak_of(const std::string& command) {
  output_of(concat("/usr/bin/time -q -f %M -o peak calzone ", command, " >out || [ $? = 1 ]"));
  return std::stoull(read_file("peak")) / 1024;
}

TEST_EACH(very_many_matches_take_little_memory, runs_with_true_peaks()) {
  write_file("text", random_text("AAAAAAAC", 3'000'000));
  output_of("calzone build text -o index --options 'samplerate=4 lcp'");
  const uint64_t idle = peak_of("locate index G");
  const std::string matches = output_of("calzone count index A");
  for (const char* search : {"locate index A", "locate index -E A", "grep index -o A",
                             "locate index A --both-strands"}) {
    EXPECT(peak_of(search) < idle + 24);
    EXPECT_EQ(output_of("wc -l <out"), matches);
  }
  EXPECT(peak_of("grep index --json A") < idle + 24);
  EXPECT_EQ(output_of(R"(grep -o '\[[0-9]*,' out | wc -l)"), matches);
  // Each thread takes some MiB of its own.
  EXPECT(peak_of("repeats index --min-length 1 --max 1 --threads 1") < idle + 24);
  EXPECT(peak_of("repeats index --min-length 1 --max 1 --threads 2") < idle + 40);
}

TEST_EACH(a_budget_holds_with_many_documents, runs_with_true_peaks()) {
  output_of(
      R"(awk 'BEGIN { for (i = 0; i < 400000; ++i) print ">r" i "\nACGTTGCAACGT" }' >many.fa)");
  const std::string refusal = shell("calzone build --fasta many.fa -o index --memory 1M").err;
  const std::string least = refusal.substr(refusal.find("memory=") + 7, 3);
  EXPECT(peak_of("build --fasta many.fa -o index --memory " + least) <= std::stoull(least));
  output_of("calzone build --fasta many.fa -o held; cmp index held");
}

TEST(a_long_pattern_in_a_run_of_one_letter) {
  write_file("text", repeated("N", 400'000) + "AC" + repeated("N", 20'000));
  write_file("list", repeated("N", 60'000) + "AG" + repeated("N", 20'000));
  output_of("calzone build text -o index");
  finish_within(20);
  EXPECT_EQ(output_of("calzone locate index $(cat list) --mismatches 1"), "340000\t420002\t1\n");
  EXPECT_EQ(output_of("calzone locate index $(cat list) --edits 2 | grep -cvP '\\t2$'"), "1\n");
}

TEST(the_longest_match_in_documents_that_hold_every_byte) {
  const std::string text = random_text(all_bytes(), 300'000);
  write_file("text", text);
  output_of("calzone build text --documents -o index; od -An -v -tx1 text | tr -d '\\n' >list");
  finish_within(20);
  EXPECT_EQ(output_of("calzone longest index --hex --patterns list | cut -f2-"),
            escaped(text) + "\t1\n");
}

TEST(only_the_matches_of_many_words) {
  std::vector<std::string> words(1500);
  for (size_t at = 0; at < words.size(); ++at)
    words[at] = random_text("abcdefghijklmnopqrstuvwxyz", 8, at);
  std::string text;
  for (size_t line = 0; line < 30'000; ++line)
    text += concat("an ordinary line of a log that has ", words[line * line % words.size()],
                   " in it\n");
  write_file("text", text);
  write_file("words", join(words, "\n"));
  output_of("calzone build text -o index");
  finish_within(20);
  output_of(R"sh(calzone grep index -oF "$(cat words)" | cmp - <(grep -oFf words text))sh");
}

TEST_EACH(patterns_are_read_in_constant_memory, runs_with_true_peaks()) {
  write_file("text", genome(1000));
  output_of(
      "calzone build text -o index; yes ACGTACGTACGTACGTACG | head -n 2000000 >patterns || true");
  for (const char* query : {"count", "locate"})
    EXPECT(peak_of(concat(query, " index --patterns patterns")) < peak_of("count index A") + 16);
}

TEST_EACH(shards_are_built_within_the_budget, runs_with_true_peaks()) {
  for (uint64_t seed = 0; seed < 4; ++seed)
    write_file(concat("part", seed), prose(2'500'000, seed));
  EXPECT(peak_of("build part? -o index --shard-size 5M --memory 48M --threads 4") <= 48);
  EXPECT(peak_of("build part? -o index --shard-size 3M --memory 100M --threads 4 --index lz") <=
         100);
}

}  // namespace
}  // namespace calzone::test
