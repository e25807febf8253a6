#include "tests/support/shell.hpp"

#include "tests/support/texts.hpp"
#include "tools/calzone/progress.hpp"

namespace calzone::test {
namespace {

void build_example() {
  write_file("text", "one fish\ntwo fish\n\x1B[1mred\tfish");
  EXPECT_EQ(output_of("calzone build text -o index"), "");
}

TEST(queries_and_their_exit_statuses) {
  build_example();
  EXPECT_EQ(files_in(), "index text");
  EXPECT_EQ(output_of("calzone count index fish; calzone count index cat --load"), "3\n0\n");
  EXPECT_EQ(output_of("calzone locate index fish"), "4\n13\n26\n");
  EXPECT_EQ(output_of("calzone locate index fish --max 2 | wc -l"), "2\n");
  EXPECT_EQ(output_of("calzone locate index --hex '0a 1B'"), "17\n");
  EXPECT_EQ(output_of("calzone count index -- -x; calzone count index count"), "0\n0\n");
  EXPECT_EQ(output_of("calzone extract index 4 7; calzone extract index 26 999"), "fishfish");
  EXPECT_EQ(output_of("calzone display index fish -C 2"),
            "4\te fish\\nt\n13\to fish\\n\\x1b\n26\td\\tfish\n");
  EXPECT_EQ(shell("calzone locate index cat").status, 1);
  EXPECT_EQ(shell("calzone display index cat").status, 1);
  EXPECT_HAS(shell("calzone extract index 30 40").err, "the text has 30 bytes");
}

TEST(an_extension_that_names_another_backend_gets_a_warning) {
  write_file("text", "banana");
  EXPECT_HAS(shell("calzone build text -o a.rl").err, "use --index rlfm to choose");
  EXPECT_HAS(output_of("calzone info a.rl"), "backend: ssa");
  for (const char* rest : {"a.ssa", "a.rl --index af", "a.rl --options index=rlfm"})
    EXPECT_EQ(output_of(concat("calzone build text -o ", rest, " 2>&1")), "");
}

TEST(text_from_a_pipe_or_gzip_gives_the_same_file) {
  write_file("text", random_text(all_bytes(), 20'000) + prose(300'000));
  EXPECT_EQ(output_of(R"(calzone build text -o a --index sa --options samplerate=5
      (head -c 1000 text | gzip; tail -c +1001 text | gzip) >text.gz
      calzone build text.gz -o b --options 'index=sa free_text' --options samplerate=5
      cat text | calzone build - -o c --index sa --options samplerate=5
      cmp a b && cmp a c && calzone extract a 0 999999 | cmp - text)"),
            "");
  expect_trouble("head -c 9000 text.gz >cut.gz; calzone build cut.gz -o d", "cut short");
  expect_trouble("cp text plain.gz; calzone build plain.gz -o d", "cannot unpack 'plain.gz'");
}

TEST(pattern_files_as_people_save_them) {
  write_file("text", "né à Paris, né ici");
  output_of("calzone build text -o index");
  for (const char* make :
       {R"(printf 'né\nà P\n')", R"(printf '\xef\xbb\xbfné\r\n\r\nà P')", R"(printf 'né\rà P\r')",
        R"(printf '\xff\xfe'; printf 'né\r\nà P\r\n' | iconv -f UTF-8 -t UTF-16LE)",
        R"(printf '\xfe\xff'; printf '\nné\nà P' | iconv -f UTF-8 -t UTF-16BE)"}) {
    EXPECT_EQ(output_of(concat("(", make, ") >list; calzone count index --patterns list")),
              "2\n1\n");
    EXPECT_EQ(output_of("calzone locate index --patterns - <list"), "né\t0\nné\t14\nà P\t4\n");
  }
  expect_trouble(R"(printf 'n\0e\0' | calzone count index --patterns -)", "UTF-16");
  expect_trouble(R"(printf '\xff\xfen\0e' | calzone count index --patterns -)",
                 "not valid in that encoding at byte 4");
  const Outcome doubtful =
      shell(R"(printf 'ici\nn\xe9\nici \n' | calzone count index --patterns -)");
  EXPECT_EQ(doubtful.out, "1\n0\n0\n");
  EXPECT_HAS(doubtful.err, "line 2, is not UTF-8");
  EXPECT_HAS(doubtful.err, "line 3, ends in a space");
  expect_trouble("echo | calzone count index --patterns -", "has no patterns");
  expect_trouble(R"(printf '00\n0g' | calzone count index --hex --patterns -)", "line 2");
  EXPECT_EQ(output_of("genpatterns text 20 3 list || genpatterns text 19 3 list; calzone count "
                      "index --patterns list"),
            "1\n1\n1\n");
}

TEST(trouble_names_its_cause) {
  build_example();
  expect_trouble("calzone", "Subcommands");
  expect_trouble("calzone frobnicate", "frobnicate");
  expect_trouble("calzone count index", "PATTERN");
  expect_trouble("calzone count index ''", "empty");
  expect_trouble("calzone count text fish", "'text' is not a Calzone index");
  expect_trouble("calzone extract index 1.5 3", "FROM must be a whole number");
  expect_trouble("calzone build text -o new --options colour=red", "unknown option 'colour'");
  expect_trouble("calzone build text -o new --index btree", "'btree'");
  expect_trouble("ln text same; calzone build text -o same --force", "is the input");
  expect_trouble("calzone build - -o text --force <text", "is the input");
  // The input is missing too, so the target was tried first.
  expect_trouble("calzone build missing -o nowhere/index", "cannot write 'nowhere/index'");
  expect_trouble("calzone extract index 0 5 >/dev/full", "No space left");
  expect_trouble("ulimit -f 1; calzone build text -o index", "File too large");
  EXPECT_EQ(output_of("calzone verify index"), "index: OK\n");
  expect_trouble("calzone info $'\\e[2J'", "'\\x1b[2J'");
}

TEST(info_and_verify) {
  build_example();
  EXPECT_HAS(output_of("calzone info index"),
             "backend: ssa\noptions: index=ssa samplerate=64 arity=4\ntext bytes: 30\n");
  EXPECT_HAS(output_of("calzone info index"), "part bwt.lines: ");
  std::string file = read_file("index");
  file[file.size() - 128] ^= 1;
  write_file("index", file);
  expect_trouble("calzone verify index", "checksum of its section");
}

TEST(stats) {
  EXPECT_EQ(output_of("printf mississippi | calzone stats -"),
            "length: 11\nalphabet size: 4\ninverse match probability: 3.2703\n"
            "H0: 1.8231\nH0 contexts: 1\nH1: 0.7959\nH1 contexts: 4\nH2: 0.1818\nH2 contexts: 6\n"
            "H3: 0.1818\nH3 contexts: 6\nH4: 0.1818\nH4 contexts: 6\nBWT runs: 9\n");
  EXPECT_HAS(output_of("calzone stats - </dev/null"), "H4: 0.0000\nH4 contexts: 0\nBWT runs: 1\n");
}

TEST(a_terminal_gets_progress_and_no_control_bytes_from_the_text) {
  build_example();
  EXPECT_HAS(output_of("script -qec 'calzone build text -o index' /dev/null"), "sorting suffixes");
  EXPECT_EQ(shell("calzone build text -o index").err, "");
  EXPECT_HAS(output_of("script -qec 'calzone extract index 0 99' /dev/null"),
             "\n\\x1b[1mred\tfish");
}

TEST(progress_shows_the_time_left_once_it_can_be_judged) {
  EXPECT_EQ(tools::progress_text(0, 100, 9), "...");
  EXPECT_EQ(tools::progress_text(25, 100, 0.1), " 25%");
  EXPECT_EQ(tools::progress_text(1, 100, 9), " 1%");
  EXPECT_EQ(tools::progress_text(25, 100, 4), " 25%, 12 s left");
  EXPECT_EQ(tools::progress_text(25, 100, 100), " 25%, 5 min left");
  EXPECT_EQ(tools::progress_text(100, 100, 9), " 100%");
}

TEST(every_command_has_help) {
  for (const char* name :
       {"build", "count", "locate", "extract", "display", "info", "verify", "stats", "validate"}) {
    EXPECT_HAS(output_of(concat("calzone ", name, " --help")), concat("Usage: calzone ", name));
  }
  EXPECT_EQ(output_of("calzone --version"), "calzone " CALZONE_VERSION "\n");
}

TEST(the_demo_runs_on_any_text) {
  write_file("my text", prose(20'000));
  const std::string demo =
      concat(R"("$CALZONE_SOURCE/tools/demo.sh" "$PWD/demo" )", programs_in("bin"), " ");
  EXPECT_HAS(output_of(demo + "'my text'"), "text bytes: 20000");
  EXPECT_HAS(output_of(demo), "calzone display");
}

TEST(a_budget_serves_files_pipes_and_gzip) {
  write_file("text", prose(1'200'000));
  output_of("mkdir 'my \"tmp' && gzip -k text && calzone build text -o held");
  for (const char* input : {"text", "text.gz", "- <text", "<(cat text)"}) {
    output_of(concat("calzone build ", input,
                     " -o streamed --memory 16M --tmpdir 'my \"tmp' && cmp held streamed"));
  }
  expect_trouble("calzone build text -o index --memory 1M", "needs at least memory=");
  expect_trouble("calzone build - -o index --memory 16M --tmpdir absent <text", "'absent'");
}

TEST(the_pages_read_are_shown) {
  write_file("text", prose(100'000));
  output_of("calzone build text -o index --index gn");
  EXPECT_HAS(output_of("calzone info index"), "file bytes: ");
  const Outcome outcome = shell("calzone extract index 0 9 --pages --cache 0");
  EXPECT_EQ(outcome.out + outcome.err, prose(100'000).substr(0, 10) + "pages read: 1\n");
  expect_trouble("calzone count index e --cache much", "cache");
}

}  // namespace
}  // namespace calzone::test
