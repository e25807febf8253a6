// The flags of grep in generated combinations, against GNU grep.
#include <filesystem>

#include "tests/support/shell.hpp"
#include "tests/support/texts.hpp"
#include "tools/common/program.hpp"

namespace calzone::test {
namespace {

void write_flag_tree() {
  std::filesystem::create_directories("t/doc/old");
  std::filesystem::create_directories("t/src");
  Random random(3);
  for (const char* name :
       {"t/a.c", "t/b.h", "t/doc/old/x.c", "t/doc/y.md", "t/src/m.c", "t/src/n.bin"}) {
    std::string text;
    for (int word = 0; word < 60; ++word) {
      text += std::array{"the", "The", "cat", "caf\303\251", "x_1", "-5"}[random.below(6)];
      text += std::array{' ', ' ', '\n', '\n',
                         std::string_view(name).ends_with(".bin") ? '\0' : '\n'}[random.below(5)];
    }
    write_file(name, text + (random.below(2) == 0 ? "\n\nend" : ""));
  }
  write_file("t/doc/empty.c", "");
  write_file("t/src/pad.h", repeated(std::string(999, '#') + "\n", 3000));
}

TEST_EACH(generated_flags_give_what_grep_gives, 2) {
  write_flag_tree();
  output_of(run == 0 ? "calzone build t -o index"
                     : "calzone build t -o index --preset code --skip-binary=no --shard-size 700");
  const char* const flags[] = {"-v",
                               "-x",
                               "-q",
                               "-s",
                               "-L",
                               "-l",
                               "-c",
                               "-H",
                               "-h",
                               "-b",
                               "-Z",
                               "-z",
                               "-I",
                               "-a",
                               "-n",
                               "-i",
                               "-w",
                               "-m2",
                               "-m0",
                               "-1",
                               "-n2",
                               "-A1",
                               "-o",
                               "--include='*.c'",
                               "--exclude='[am].*'",
                               "--exclude=x.c",
                               "--invert-match",
                               "--null",
                               "--byte-offset",
                               "--no-filename",
                               "--files-without-match",
                               "--binary-files=without-match",
                               "--no-group-separator",
                               "--group-separator=+",
                               "--no-ignore-case"};
  const char* const patterns[] = {"the",
                                  "-e cat -e '^The'",
                                  "-e -5",
                                  "'t.e\\s+c'",
                                  "--regexp='x_1$'",
                                  "''",
                                  "-e the -e ''",
                                  "'^$'",
                                  "absent",
                                  "'the|cat the'",
                                  "\"$(seq 20; echo cat)\""};
  // Ours, and the same files in the index's order.
  const std::pair<const char*, const char*> paths[] = {
      {"", "-H $(find t -type f | sort)"},
      {"t/src/ t/b.h", "t/b.h t/src/*"},
      {"t/a.c", "t/a.c"},
      {"t/absent ./t/../t/doc/old", "t/absent t/doc/old/x.c"},
      {"--exclude-dir=old/ t/doc", "t/doc/*.*"}};
  Random random(run);
  std::string script = "export LC_ALL=C.UTF-8\n";
  for (int trial = 0; trial < 220; ++trial) {
    std::string words;
    for (uint64_t left = 1 + random.below(4); left > 0; --left)
      words += concat(flags[random.below(std::size(flags))], " ");
    const auto has = [&](const char* flag) { return words.find(flag) != std::string::npos; };
    // GNU grep then prints the matches within lines of context, or looks at the paths only if it
    // must.
    if ((has("-o ") && (has("-v ") || has("invert"))) || has("-m0 ") != (has("-m0 ") && has("-L ")))
      continue;
    words += patterns[random.below(std::size(patterns))];
    const auto [ours, theirs] = paths[random.below(std::size(paths))];
    // GNU grep prints no counts if it sees that no line can be selected.
    if (skips_case() || (has(" ''") && (has("-v ") || has("invert")))) continue;
    const bool is_named = std::string_view(theirs).starts_with("-H");
    script += concat("echo ", tools::shell_word(concat("== ", words, " ", ours)),
                     " | tee -a ours >>theirs\ncalzone grep index ", words, " ", ours,
                     " >>ours; echo $? >>ours\ngrep -E ", is_named ? "-H " : "", words, " ",
                     theirs + (is_named ? 3 : 0), " >>theirs; echo $? >>theirs\n");
  }
  write_file("script", script);
  EXPECT_EQ(shell("bash script 2>/dev/null; diff -a -U1 -F '==' theirs ours | tr '\\0' @ | cut "
                  "-c1-90 | sed 60q")
                .out,
            "");
}

TEST(words_that_were_patterns_or_help_still_are) {
  output_of(R"(printf 'a\n-5\nb\n' >-0; calzone build -0 -o index --documents)");
  EXPECT_EQ(
      output_of("calzone grep index -5; calzone grep index -5 -n; calzone grep index -h -1 -- -5"),
      "-0:-5\n-0:2:-5\na\n-5\nb\n");
  for (const char* command :
       {"calzone grep -h", "calzone grep index -h", "calzone grep index a --help"})
    EXPECT_HAS(output_of(command), "Usage: calzone grep");
}

TEST(the_flags_of_ripgrep) {
  output_of(R"(printf 'Cat cat\ndog\n' >pets; calzone build pets -o index --documents)");
  EXPECT_EQ(
      output_of(
          R"(calzone grep index -So cat; calzone grep index -So 'Cat|DOG'; calzone grep index -So 'cat\W'
      calzone grep index --column -h ' c|g'; calzone grep index --vimgrep -i cat pets)"),
      "pets:Cat\npets:cat\npets:Cat\npets:Cat \n1:4:Cat cat\n2:3:dog\npets:1:1:Cat "
      "cat\npets:1:5:Cat cat\n");
  EXPECT_EQ(output_of("mkdir far; cd far; calzone grep ../index -l Cat --relative"), "../pets\n");
  expect_trouble("calzone grep index cat absent", "no file or folder 'absent'");
}

TEST(count_and_list_count_what_locate_prints) {
  output_of(R"(mkdir d; printf 'aAaA a.a\n' >d/1; printf 'AA\n' >d/2; calzone build d -o index)");
  EXPECT_EQ(
      output_of(R"(for flags in "-i aa" "-iE aa" "-E a+" "-i A.A" "-E --all -i a+" "-iw aa"; do
        echo $(calzone count index $flags) $(calzone locate index $flags | wc -l) $(calzone list index $flags | cut -f 2)
      done)"),
      "4 4 3 1\n3 3 2 1\n4 4 4\n1 1 1\n15 15 12 3\n1 1 1\n");
  expect_trouble("calzone count index -i $'a\\nb'", "newline");
}

TEST(each_shell_completes_commands_and_options) {
  EXPECT_EQ(
      output_of(R"sh(for shell in bash zsh fish; do calzone completion $shell >$shell.script; done
      source bash.script; COMP_WORDS=(calzone upd) COMP_CWORD=1; _calzone; echo "${COMPREPLY[@]}"
      COMP_WORDS=(calzone grep index --vim) COMP_CWORD=3; _calzone; echo "${COMPREPLY[@]}"
      HOME=$PWD fish -c 'source fish.script; complete -C "calzone over"; complete -C "calzone build --skip"' | cut -f 1
      zsh -fc 'compdef() { echo $*; }; _arguments() { print -l -- $* | grep -o "^.--exclude-dir=\["; }; source ./zsh.script; words=(calzone grep -); CURRENT=3; _calzone')sh"),
      "update\n--vimgrep\noverlap\n--skip-binary\n_calzone calzone\n*--exclude-dir=[\n");
  expect_trouble("calzone completion csh", "bash, zsh or fish");
}

}  // namespace
}  // namespace calzone::test
