// Compressed inputs, and files that are not of the kind that they were given as.
#include "tests/support/shell.hpp"

#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

struct Format {
  const char* tool;
  const char* extension;
};

constexpr Format kFormats[] = {
    {"gzip", "gz"}, {"bgzip", "bgz"}, {"xz", "xz"}, {"zstd", "zst"}, {"bzip2", "bz2"}};

std::string with_format(int run, std::string_view script) {
  return concat("tool=", kFormats[run].tool, "; end=", kFormats[run].extension, "\n", script);
}

TEST_EACH(a_file_is_unpacked_whatever_its_name_and_place, std::size(kFormats)) {
  const std::string text = prose(70'000);
  write_file("text", text);
  output_of(
      with_format(run, R"($tool -c <text >"t.$end"; cp "t.$end" "T.${end^^}"; cp "t.$end" other
      mkdir d; cp other "d/1.${end^^}"; cp other d/2)"));
  const std::string packed = read_file("other");
  const auto build = [&](const char* arguments) {
    return shell(
        with_format(run, concat("calzone build -o index ", arguments, "; calzone cat index")));
  };
  for (const char* arguments :
       {"t.$end", "T.${end^^}", "other", "- --unpack <other", "<(gzip <other)"}) {
    const Outcome outcome = build(arguments);
    EXPECT(outcome.out == text && outcome.err.empty());
  }
  EXPECT(build("d").out == text + text);
  const Outcome raw = build("t.$end other --raw");
  EXPECT(raw.out == packed + packed && raw.err.empty());
  EXPECT_EQ(output_of(with_format(
                run, R"(printf '>r\nAC\n' | $tool -c | calzone build --fasta - -o index 2>&1
      echo AC | $tool -c | calzone count index --patterns -; calzone stats "t.$end" | sed -n 1p)")),
            "1\nlength: 70000\n");
}

TEST_EACH(the_end_of_a_stream_is_judged_as_its_tool_judges_it, std::size(kFormats)) {
  write_file("text", prose(3000));
  output_of(with_format(run, "$tool -c <text >whole; $tool -c </dev/null >empty"));
  const std::string whole = read_file("whole");
  std::vector<std::string> files = {whole + whole,
                                    read_file("empty"),
                                    whole + read_file("empty") + whole,
                                    whole + "\n",
                                    whole + "other bytes",
                                    whole + std::string(1, '\0'),
                                    whole + std::string(512, '\0'),
                                    whole + std::string(8, '\0') + "x"};
  for (const size_t size : {1, 2, 3, 4, 11}) files.push_back(whole + whole.substr(0, size));
  for (const size_t cut : {1, 4, 28, 40, 500}) files.push_back(whole.substr(0, whole.size() - cut));
  for (size_t at = 0; at < files.size(); ++at) {
    write_file(concat("in.", kFormats[run].extension), files[at]);
    // bgzip's files are gzip's too, and it adds a warning about its end marker.
    const Outcome theirs = shell(with_format(run, "${tool/bgzip/gzip} -dc in.$end"));
    const bool lacks_marker = run == 1 && files[at].size() == whole.size() - 28;
    if (lacks_marker) EXPECT_HAS(shell("bgzip -dc in.bgz").err, "EOF marker");
    const Outcome ours =
        shell(with_format(run, "calzone build in.$end -o index; calzone cat index"));
    note(concat(kFormats[run].tool, ", file ", at, ": ", theirs.err, ours.err));
    const bool accepts =
        theirs.status == 0 || theirs.err.find("trailing garbage") != std::string::npos;
    EXPECT_EQ(ours.status, accepts ? 0 : 2);
    EXPECT_EQ(ours.err.empty(), theirs.err.empty() && !lacks_marker);
    if (accepts) EXPECT(ours.out == theirs.out);
  }
}

TEST(plain_text_keeps_its_bytes_whatever_its_name) {
  EXPECT_EQ(output_of("echo BZh9 >a.bz2; echo b >b.xz; calzone build a.bz2 b.xz -o index 2>&1; "
                      "calzone cat index"),
            "BZh9\nb\n");
  expect_trouble("calzone build b.xz --raw --unpack -o index", "cannot be used with");
  expect_trouble("echo a | xz -9 >big.xz; calzone build big.xz --memory 30M -o index", "budget");
}

TEST(keep_going_leaves_out_a_whole_file_that_cannot_be_read) {
  write_file("text", prose(500'000));
  output_of(
      "mkdir d; echo a >d/a; gzip <text >text.gz; head -c 90000 text.gz >d/b.gz; echo c >d/c");
  expect_trouble("calzone build d -o index", "'d/b.gz'");
  const Outcome outcome = shell("calzone build d --keep-going -o index; calzone list index");
  EXPECT_EQ(outcome.out, "d/a\t2\nd/c\t2\n");
  EXPECT_HAS(outcome.err, "'d/b.gz' as gzip: it is cut short; it is left out");
  expect_trouble("calzone build d/a d/b.gz --keep-going -o index", "'d/b.gz'");
}

TEST(the_wrong_kind_of_file_gets_a_warning_with_the_remedy) {
  output_of(R"(printf '>chr 1\nACGT\nGG\n' >g.fa; gzip -k g.fa; printf '@r\nACGT\n+\nIIII\n' >r.fq
      printf '> a quotation\nand its reply\n' >mail)");
  for (const char* input : {"g.fa", "g.fa.gz", "- <g.fa", "mail g.fa"})
    EXPECT_HAS(shell(concat("calzone build -o index ", input)).err, "Use --fasta");
  EXPECT_EQ(output_of("calzone build -o index mail 2>&1; calzone build -o index --raw g.fa 2>&1"),
            "");
  EXPECT_HAS(shell("calzone count index --patterns g.fa").err, "looks like FASTA");
  EXPECT_HAS(shell("calzone locate index --patterns r.fq").err, "looks like FASTQ");
  EXPECT_EQ(shell("calzone count index --patterns mail").err, "");
}

TEST(an_error_in_a_batch_names_its_line) {
  output_of(R"(echo ACGT >text; calzone build text -o index; printf 'ACG\n\r\nA(\n' >list)");
  for (const char* search : {"locate -E", "display --both-strands", "locate --edits 2"})
    expect_trouble(concat("calzone ", search, " index --patterns list"), "'list', line 3: ");
}

}  // namespace
}  // namespace calzone::test
