#include "tests/support/shell.hpp"

#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

TEST(files_folders_and_gzip_come_back_exactly) {
  write_file("all", all_bytes());
  output_of(
      "mkdir -p d/sub && printf 'abab' >d/sub/$'q\"\\xff\\t' && : >d/empty && printf 'xab\\n' | "
      "gzip >d/one.gz && ln -s ../all d/link");
  const Outcome built = shell("calzone build d all -o d/index && calzone build d all -o d/index");
  EXPECT_EQ(built.status, 0);
  EXPECT_HAS(built.err, "'d/link' is a symbolic link");
  EXPECT_HAS(built.err, "'d/index' is the index itself");
  EXPECT_EQ(output_of("calzone list d/index"),
            "d/empty\t0\nd/one.gz\t4\nd/sub/q\"\\xff\\t\t4\nall\t256\n");
  EXPECT_EQ(output_of("calzone cat d/index"), "xab\nabab" + all_bytes());
  EXPECT_EQ(output_of("calzone cat d/index all d/empty d/sub/q*"), all_bytes() + "abab");
  EXPECT_EQ(output_of("calzone locate d/index xa; calzone display d/index xa"),
            "d/one.gz\t0\nd/one.gz\t0\txab\\n\n");
  EXPECT_EQ(
      output_of("calzone list d/index ab --top 1 --json; calzone count d/index ab --json"),
      R"({"document":2,"name":"d/sub/q\"\ufffd\u0009","name_hex":"642f7375622f7122ff09","source":"d/sub/q\"\ufffd\u0009","source_hex":"642f7375622f7122ff09","count":2})"
      "\n"
      R"({"pattern":"ab","count":4})"
      "\n");
  EXPECT_EQ(shell("calzone list d/index absent").status, 1);
  expect_trouble("calzone cat d/index absent", "no document 'absent'");
  expect_trouble("calzone build d -o d/empty", "is the input");
  expect_trouble("calzone build all absent -o index", "'absent'");
  expect_trouble("mkdir none && calzone build none -o index", "no files in 'none'");
}

TEST(fasta_as_people_save_it) {
  const std::string listed = "first one\t9\nempty\t0\nlast\t4\nACGTNAC-*TTGA";
  for (const char* fasta : {">first one\nACGTN\nAC-*\n>empty\n>last\nTTGA\n",
                            "\xEF\xBB\xBF\r\n;note\r\n>first one \r\nacgTn \r\n\r\nAC "
                            "-*\r\n>empty\r\n\r\n>last\r\nttga",
                            ">first one\rACGTNAC-*\r\xEF\xBB\xBF>empty\r>last\rTTGA\r"}) {
    write_file("in", fasta);
    EXPECT_EQ(output_of("gzip -fk in && calzone build --fasta in.gz -o index && calzone list index "
                        "&& calzone cat index"),
              listed);
  }
  EXPECT_EQ(output_of("calzone cat index first"), "ACGTNAC-*");
  EXPECT_EQ(output_of("calzone locate index TCAT --mismatches 1 --both-strands"),
            "last\t0\t4\t1\t-\n");
  EXPECT_EQ(output_of("calzone locate index ACGN --edits 1 --json -m1"),
            R"({"document":0,"name":"first one","source":"in.gz","offset":0,"end":4,"distance":1})"
            "\n");
  EXPECT_EQ(output_of("calzone locate index -E 'T+G' --all"), "last\t0\t3\nlast\t1\t3\n");
  for (const auto& [command, cause] : {std::pair{"iconv -t UTF-16BE <<<'>a'", "UTF-16"},
                                       {"echo ACGT", "before any header"},
                                       {"echo @read", "FASTQ"},
                                       {"printf '>a\\nAC>b'", "line 2 has a >"},
                                       {"echo", "no FASTA record"}}) {
    expect_trouble(concat(command, " | calzone build --fasta - -o other"), cause);
  }
}

TEST(cursors_from_the_shell) {
  output_of("printf 'abracadabra\\n' >text && calzone build text -o index --options bidirectional");
  EXPECT_EQ(output_of("calzone extensions index a; calzone extensions index ra --right"),
            "c\t1\nd\t1\nr\t2\n\\n\t1\nc\t1\n");
  EXPECT_EQ(output_of("calzone longest index cobra; calzone longest index cadet --right --json"),
            "bra\t2\n"
            R"({"pattern":"cadet","text":"cad","count":1})"
            "\n");
  EXPECT_EQ(shell("calzone extensions index xa || calzone longest index ax").status, 1);
}

TEST(utf16_gets_a_warning) {
  output_of(
      "iconv -t UTF-16 <<<'some words' >marked && iconv -t UTF-16LE <<<'some words' >bare && echo "
      "plain >plain");
  for (const char* inputs : {"marked", "bare", "plain marked", "- <bare"})
    EXPECT_HAS(shell(concat("calzone build -o index ", inputs)).err,
               "patterns in UTF-8 will miss it");
  EXPECT_EQ(shell("calzone build plain -o index").err, "");
}

}  // namespace
}  // namespace calzone::test
