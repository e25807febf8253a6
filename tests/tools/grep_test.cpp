#include "tests/support/expressions.hpp"

#include <filesystem>

#include "tests/support/shell.hpp"
#include "tools/common/program.hpp"

namespace calzone::test {
namespace {

using tools::shell_word;

const std::vector<std::string> kWords = {"the", "The", "then", "cat", "é", "café", "É",   "naïve",
                                         "x_1", "42",  "a",    "aa",  "(", ".",    "日本"};

std::string lines(Random& random, size_t words) {
  std::string text;
  while (words-- > 0)
    text += concat(kWords[random.below(kWords.size())],
                   std::array{" ", " ", "", "\t", "\n", "\n\n", "\r\n"}[random.below(7)]);
  return text;
}

// With `padding`, the index is used, and without it the text is mostly scanned.
void make_folder(size_t padding) {
  Random random(1);
  std::filesystem::create_directories("d/sub");
  for (const char* name : {"d/a", "d/b c", "d/sub/x"}) write_file(name, lines(random, 90));
  write_file("d/empty", "");
  write_file("d/open", "the end");
  write_file("d/z", repeated(std::string(4000, '#') + "\n", padding));
  output_of("calzone build d -o index --options samplerate=8");
}

// The files are named to grep in our order, since that of -r is the file system's.
void compare(const std::vector<std::string>& arguments) {
  std::string script = "export LC_ALL=C.UTF-8\n";
  for (const std::string& one : arguments) {
    const char* const syntax = one.starts_with("-F") ? "" : "-E ";
    script += concat("echo ", shell_word(one), " | tee -a ours >>theirs\n", "calzone grep index ",
                     one, " >>ours && echo 0 >>ours || echo $? >>ours\n", "grep ", syntax, one,
                     " d/a 'd/b c' d/empty d/open d/sub/x d/z >>theirs && echo 0 >>theirs || echo "
                     "$? >>theirs\n");
  }
  write_file("script", script);
  EXPECT_EQ(shell("bash script 2>/dev/null; diff -a -U1 -F '^-' theirs ours | cut -c1-90").out, "");
}

TEST_EACH(generated_expressions_give_what_grep_gives, 2) {
  make_folder(run == 0 ? 0 : 200'000);
  const std::string atoms[] = {"the", "t",   "a",           "caf",   "é", "e", "[a-e]", "[^a-z#]",
                               "\\w", "\\s", "[[:upper:]]", "[é日]", " ", "4", "\\.",   "x_"};
  const std::string assertions[] = {"^", "$", "\\b", "\\<", "\\>"};
  const char* const flags[] = {"",    "-n",   "-c",  "-l",       "-i", "-n -A1",
                               "-B2", "-nC1", "-m2", "-m1 -nA2", "-ic"};
  Random random(run);
  std::vector<std::string> arguments;
  for (int trial = 0; trial < 70; ++trial) {
    // With -o and -w, grep leaves the match to glibc, which misplaces assertions within repeats.
    const bool is_plain = trial % 3 == 0;
    const std::string expression = random_expression(
        random, atoms, std::span(assertions).first(is_plain ? 0 : 2), is_plain ? 2 : 0);
    const std::string edge = trial % 3 == 1 ? assertions[2 + random.below(3)] : "";
    arguments.push_back(concat(is_plain
                                   ? std::array{"-on", "-oi", "--color=always -n"}[random.below(3)]
                                   : flags[random.below(std::size(flags))],
                               " -- ", shell_word(edge + expression)));
  }
  compare(arguments);
}

TEST(each_flag_gives_what_grep_gives) {
  make_folder(0);
  compare({"''",
           "-c '^$'",
           "-n '^.$'",
           "-w the",
           "-wo 'a+|caf'",
           "-wi é",
           "-F .",
           "-Fw $'cat\\n('",
           "-Fio CAFÉ",
           "absent",
           "-c absent",
           "-m0 the",
           "-lc cat",
           "-A0 42",
           "-nC2 -A0 'e$'",
           "-oC1 naïve",
           "-B99 -A99 -m1 end",
           "-cm2 the",
           "--color=always -nC1 'cat|42'",
           "--color=always -c a",
           "--color cat",
           "'a('",
           "'\\Ba\\B'"});
}

TEST(a_zero_byte_ends_a_line_of_a_binary_file) {
  make_folder(0);
  write_file("d/z", std::string("foo\0foo\nx\0\0a\0b\0", 15));
  output_of("calzone build d -o index");
  compare({"-c foo", "-ac foo", "-l '^b$'", "'a.b'", "-c '^$'"});
}

TEST(binary_files_single_texts_and_terminals) {
  write_file("binary", std::string("one\0\ntwo \033[2J\n", 14));
  output_of("calzone build binary -o single && calzone build binary --documents -o listed");
  const Outcome outcome = shell("calzone grep listed two");
  EXPECT(outcome.status == 0 && outcome.out.empty() &&
         outcome.err == "calzone: binary: binary file matches\n");
  EXPECT_EQ(output_of("calzone grep listed -an two; calzone grep single -n two"),
            "binary:2:two \033[2J\n2:two \033[2J\n");
  const std::string shown =
      output_of("TERM=xterm NO_COLOR= script -qec 'calzone grep single two' /dev/null </dev/null");
  EXPECT_HAS(shown, "\033[01;31m\033[Ktwo\033[m\033[K \\x1");
  EXPECT_EQ(
      output_of("calzone grep listed --json -B1 'w|J'"),
      R"({"document":0,"name":"binary","source":"binary","line":1,"text":"one\u0000","context":true})"
      "\n"
      R"({"document":0,"name":"binary","source":"binary","line":2,"offset":5,"text":"two \u001b[2J","matches":[[1,2],[7,8]]})"
      "\n");
}

TEST_EACH(lists_of_patterns_give_what_grep_gives, 2) {
  make_folder(run == 0 ? 0 : 200'000);
  write_file("few", "caf.\n^42\n");
  for (const auto& [name, number] : {std::pair("many", 30), {"very-many", 3000}}) {
    std::string list = "the\nthen\nx_1\nCAT\n";
    for (int at = 0; at < number; ++at) list += concat("absent", at, "\n");
    write_file(name, list + (number > 30 ? "NAÏVE\né\n" : ""));
  }
  std::vector<std::string> arguments = {"-n -f few", "-F -f few", "-o -f few -f many"};
  for (const char* flags : {"-Fn", "-Fo", "-Fwo", "-Fic", "-Fio", "-l", "-FC1"}) {
    for (const char* list : {"many", "very-many"}) arguments.push_back(concat(flags, " -f ", list));
  }
  compare(arguments);
  EXPECT_EQ(output_of(R"(printf '\xef\xbb\xbfcaf.\r\n\r\n^42\r\n' | calzone grep index -f -)"),
            output_of("calzone grep index -f few"));
  expect_trouble("calzone grep index", "either a PATTERN or -f FILE");
  expect_trouble("calzone grep index the -f few", "no file or folder 'the'");
  expect_trouble("calzone grep index -f absent", "'absent'");
}

}  // namespace
}  // namespace calzone::test
