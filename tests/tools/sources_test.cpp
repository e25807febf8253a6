// Sources, the kinds of names, and the recipe, from the command.
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

constexpr std::array kLayoutsThatChange = {"--shard-size 20", "--index dyn",
                                           "--index dyn --shard-size 1M"};

// Runs the script with the index i of strain A.
std::string with_strains(int layout, std::string_view script) {
  return concat(R"(printf '>contig_1 of A\nGATTaca\n>contig_2\nAAAA\n' >A.fa
      printf '>contig_1 of B\nCCggTT\n>contig_3\nTTTT\n' >B.fa
      calzone build A.fa --fasta -o i )",
                kLayoutsThatChange[layout], "\n", script);
}

TEST_EACH(a_file_replaces_all_its_records_and_no_others, kLayoutsThatChange.size()) {
  EXPECT_EQ(output_of(with_strains(run, R"(calzone add i B.fa 2>&1
      printf '>contig_1 new\nGG\n' >B.fa; ln -s B.fa link; calzone add i --replace link
      calzone compact i; calzone list i; calzone sources i)")),
            "contig_1 of A\t7\ncontig_2\t4\ncontig_1 new\t2\nA.fa\t2\nlink\t1\n");
  expect_trouble("calzone add i \"$PWD/A.fa\"", "already; use --replace");
}

TEST_EACH(a_source_chooses_among_repeated_names, kLayoutsThatChange.size()) {
  EXPECT_EQ(output_of(with_strains(run, R"(calzone add i B.fa; rm B.fa; mkdir far; cd far
      calzone faidx ../i contig_1:2-5 --source ../B.fa; calzone list ../i --source A.fa A
      calzone cat ../i --source B.fa; calzone extract ../i 0 3 --document contig_1 --source A.fa
      calzone locate ../i CCGG --json)")),
            ">contig_1:2-5\nCggT\ncontig_2\t4\ncontig_1 of A\t3\nCCGGTTTTTTGATT"
            R"({"document":2,"name":"contig_1 of B","source":"B.fa","offset":0,"end":4})"
            "\n");
  for (const char* command : {"remove i contig_2 contig_1", "faidx i contig_1"})
    expect_trouble(concat("calzone ", command), "in 2 sources: 'A.fa', 'B.fa'");
  expect_trouble("calzone remove i contig_2 --source B.fa", "no document 'contig_2' from 'B.fa'");
  expect_trouble("calzone remove i A.fa", "use --source");
  EXPECT_EQ(output_of(R"(calzone remove i contig_1 --source A.fa; calzone cat i contig_1
      calzone remove i --source B.fa; calzone list i)"),
            "CCGGTTcontig_2\t4\n");
}

TEST_EACH(ids_match_exactly_and_removed_records_stay_removed, kLayoutsThatChange.size()) {
  output_of(concat(R"(records() { printf '{"id":"%s","body":"text","n":7}\n' "$@"; }
      mkdir web; records web/1 web/2 ./c >web/a; records late >b
      calzone build web -o i --jsonl --text-field body --name-field id )",
                   kLayoutsThatChange[run]));
  for (const char* name : {"web", "web/", "web//1", "c", "."})
    expect_trouble(concat("calzone remove i ", name), "no document");
  EXPECT_EQ(
      output_of(R"(calzone remove i ./c web/1; touch web/a; calzone update i; calzone add i b
      calzone compact i; calzone update i; calzone list i --json)"),
      R"({"document":1,"name":"web/2","source":"web/a","fields":{"id":"web/2","n":7},"bytes":4}
{"document":3,"name":"late","source":"b","fields":{"id":"late","n":7},"bytes":4}
)");
  EXPECT_EQ(output_of("echo >>web/a; calzone update i; calzone count i text"),
            "changed\tweb/a\n4\n");
}

TEST(two_files_of_one_name_are_two_sources) {
  EXPECT_EQ(output_of(R"(mkdir x y; echo 1 >x/a; echo 2 >y/a
      (cd x; calzone build a --documents -o ../i --shard-size 1M); cd y; calzone add ../i a
      echo 3 >a; calzone add ../i a --replace; calzone cat ../i
      calzone remove ../i --source a; calzone cat ../i)"),
            "1\n3\n1\n");
}

TEST(a_source_keeps_its_own_format_and_a_join_keeps_the_recipe) {
  EXPECT_EQ(output_of(with_strains(0, R"(echo '>not a header' >notes; calzone add i notes --raw
      calzone build B.fa --fasta -o b; calzone join i b -o j; calzone add j notes --replace
      printf '>new\nacgt\n' | tee B.fa >C.fa; calzone update j; calzone add j C.fa
      calzone info j | grep -e ^recipe -e ^text:
      calzone sources j --json | sed 's/"place":"[^"]*",//')")),
            R"(changed	B.fa
recipe: fasta=1
text: nucleotides
{"source":"A.fa","names":"headers","format":"fasta=1","documents":2}
{"source":"notes","names":"paths","format":"raw=1","documents":1}
{"source":"B.fa","names":"headers","format":"fasta=1","documents":1}
{"source":"C.fa","names":"headers","format":"fasta=1","documents":1}
)");
}

TEST(an_index_follows_its_tree_but_not_a_move_of_its_own) {
  EXPECT_EQ(output_of(R"(mkdir a far; echo old >a/f; (cd a; calzone build . -o .code --preset code)
      cp -a a b; echo copied >b/f; calzone update b/.code; calzone cat b/.code
      mv a/.code far; echo stayed >a/f; calzone update far/.code; calzone cat far/.code
      mv a c; echo moved >c/f; calzone update far/.code --root c; calzone update far/.code
      calzone cat far/.code c/f)"),
            "changed\t./f\ncopied\nchanged\t./f\nstayed\nchanged\t./f\nmoved\n");
}

}  // namespace
}  // namespace calzone::test
