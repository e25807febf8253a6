// Words and characters in every script.
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

TEST(every_command_ends_a_word_at_the_same_characters) {
  for (const auto& [between, ends] : {std::pair("”", true),
                                      {"—", true},
                                      {"，", true},
                                      {"\u00a0", true},
                                      {"\u3000", true},
                                      {"।", true},
                                      {"،", true},
                                      {"❤️", true},
                                      {"é", false},
                                      {"\u0301", false},
                                      {"\u094d", false},
                                      {"\u200c", false},
                                      {"_", false},
                                      {"٣", false}}) {
    write_file("t", concat("the cat", between, "sat"));
    EXPECT_EQ(
        output_of(
            R"sh(calzone build t -o i --documents; calzone count i -Ew cat; calzone count i -E '^the \w+$'
        calzone extensions i the --words | grep -c '^cat\s' || :; calzone overlap i "$(cut -c 5- t) x" --ngram 2 | grep -c '^# 1 of' || :)sh"),
        ends ? "1\n0\n1\n1\n" : "0\n1\n0\n0\n");
  }
}

TEST(each_letter_of_a_script_without_spaces_is_a_word) {
  write_file("t", "子曰：“学而时习之” ラーメンを食べる ที่นี่ดี 한국어 낱말 GPU加速");
  EXPECT_EQ(output_of(R"(calzone build t -o i --preset corpus
      for phrase in 子曰 而 ラ を ที่ 한국어 한 GPU; do calzone extensions i $phrase --words || echo none; done
      calzone spans i 不学而时也 --ngram 3 --places 0; calzone spans i 不学而时也 --ngram 4 || echo none)"),
            "学\t1\n时\t1\nー\t1\n食\t1\nนี่\t1\n낱말\t1\nnone\n加\t1\n1\t3\t12\t1\t学而时\nnone\n");
}

TEST(a_short_query_overlaps_only_if_it_occurs_whole) {
  write_file("q", "Who wrote it?\nWho read it?\n?!\nwrote\n");
  EXPECT_EQ(output_of(R"(echo 'Asked: Who wrote it?!' | calzone build - -o i
      for least in --ngram=8 --min-length=50; do calzone overlap i --query-file q $least | cut -sf 2 | paste -sd ' '; done)"),
            "12 0 2 5\n13 0 2 5\n");
}

TEST(spans_keep_characters_whole_only_in_utf8_text) {
  EXPECT_EQ(
      output_of(
          R"(echo '{"text":"аб общий да"}' >r; calzone build r -o i --jsonl; calzone build r -o b --raw
      for index in i b; do calzone spans $index 'ѱ общий ж' --min-length 8 | cut -f 2,3; done)"),
      "2\t14\n1\t15\n");
}

}  // namespace
}  // namespace calzone::test
