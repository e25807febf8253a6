// Every word of the command line reaches the program as it was typed.
#include <filesystem>

#include "tests/support/shell.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

using tools::shell_word;

// What argument parsers treat specially, and seeded words made of the same characters.
std::vector<std::string> awkward_words() {
  std::vector<std::string> words = {
      "[id]",  "[a,b]", "[]",     "[[x]]", "++",     "%%",        "{}",  "a,b",   "a=b",   "'q'",
      "\"q\"", " x",    "x ",     "@f",    "-5",     "---",       "-!x", "- x",   "count", "true",
      "--",    "-x",    "--json", "-h",    "--help", "--version", "-o",  "--a=b", "x\ny",  "\xFF"};
  for (uint64_t seed = 0; seed < 20; ++seed)
    words.push_back(random_text("[],+%{}=-!\"' ax", 2 + seed % 4, seed) + "]");
  return words;
}

bool is_option_word(std::string_view word) {
  return word.starts_with('-') && word != "-5" && word != "---" && word != "-!x" && word != "- x";
}

TEST(names_and_patterns_are_literal_in_every_place) {
  const std::vector<std::string> words = awkward_words();
  for (size_t at = 0; at < words.size(); ++at) {
    if (skips_case()) continue;
    const std::string& word = words[at];
    std::filesystem::create_directory(concat(at));
    write_file(concat(at, "/", word), concat("<", word, ">"));
    write_file(concat(at, "/other"), "other");
    for (const char* mark : {"--", ""}) {
      if (*mark == '\0' && is_option_word(word)) continue;
      const std::string script = concat("cd ", at, "; w=", shell_word(word), "; mark=", mark, R"(
          calzone build --index dyn -o ../i $mark "$w" other; calzone cat ../i $mark "$w" other "$w"
          calzone count ../i $mark "$w"; calzone grep -Fl ../i $mark "$w"
          calzone extract ../i --document "$w" 0 0; calzone extract ../i --document="$w" 0 0
          calzone remove ../i $mark "$w"; calzone cat ../i; calzone add ../i $mark "$w"; calzone cat ../i
          mkdir -p out; cd out; calzone build ../other -o "$w"; calzone count $mark "$w" other)");
      const std::string text = concat("<", word, ">");
      EXPECT_EQ(output_of(script),
                concat(text, "other", text, "1\n", word, "\n<<otherother", text, "1\n"));
    }
  }
}

TEST(the_last_value_of_an_option_counts_and_lists_accumulate) {
  output_of("seq 9 >text; calzone build text -o absent/x -o index --index sa --index af");
  for (const char* options :
       {"-m1 -m2", "-C1 -C2", "-A2 -A1", "-m -1", "-m1 --max-count=-1", "-nn"})
    EXPECT_EQ(output_of(concat("calzone grep index ", options, " '[47]'")),
              output_of(concat("grep ", options, " '[47]' text")));
  EXPECT_HAS(output_of("calzone build text -o index --options arity=8 --options samplerate=3; "
                       "calzone info index"),
             "samplerate=3 arity=8");
  EXPECT_EQ(output_of("calzone count index 4 --json --json=false; calzone count index 4 --"),
            "1\n1\n");
}

TEST(a_mistake_names_its_word) {
  expect_trouble("calzone count index -x", "unknown option '-x'");
  expect_trouble("calzone count index a b", "'b' was not expected");
  expect_trouble("calzone count index a --patterns", "--patterns needs a value");
  expect_trouble("calzone count index a --json=maybe", "'maybe'");
  expect_trouble("calzone build text", "--output is required");
  expect_trouble("calzone grep index a --color=pink", "'pink'");
  EXPECT_HAS(output_of("calzone build --absent --help"), "Usage: calzone build");
}

}  // namespace
}  // namespace calzone::test
