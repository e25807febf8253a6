// Archives as folders, and files that cannot be used.
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

constexpr std::string_view kArchivedTree =
    R"(mkdir -p d/sub; echo alpha >d/a.txt; echo beta | xz >d/sub/bé.xz
      seq 400000 >d/sub/long; ln -s a.txt d/link
      names() { calzone list "$@" | cut -f 1 | sort | paste -sd ' '; }
)";

TEST_EACH(an_archive_is_read_as_its_folder_is, 4) {
  constexpr std::array kPackers = {"tar cf x ./d", "tar --format=pax -czf x d", "zip -qry - d >x",
                                   "zip -qry x.zip d; mv x.zip x"};
  const Outcome built = shell(concat(kArchivedTree, kPackers[run], R"(
      calzone build x -o i --index sa; names i; calzone cat i x/d/sub/bé.xz; calzone cat i x/d/sub/long | cmp - d/sub/long
      calzone build x -o i --index sa --skip-binary --include '*g'; calzone cat i | cmp - d/sub/long
      calzone build x -o i --exclude-dir sub; names i; calzone build x -o i --max-filesize 1K; names i
      calzone build x -o i --raw --index sa; calzone cat i | cmp - x)"));
  EXPECT_EQ(built.out,
            "x/d/a.txt x/d/sub/bé.xz x/d/sub/long\nbeta\nx/d/a.txt\nx/d/a.txt x/d/sub/bé.xz\n");
  EXPECT_EQ(built.status, 0);
  EXPECT_HAS(built.err, "1 file reached by a symbolic link");
}

TEST(the_members_of_an_archive_are_sources) {
  EXPECT_EQ(
      output_of(R"(printf '>contig_1\nGATTACA\n' >A.fa; printf '>contig_1\nGATTACAGATTACA\n' >B.fa
      printf '\0\5\26\7\0\2' >._A.fa; tar czf s.tgz ._A.fa A.fa B.fa
      cat s.tgz | calzone build - -o p --preset genome; calzone sources p
      calzone build s.tgz -o i --preset genome --shard-size 1M; calzone list i --by-file GATTACA
      calzone cat i --fasta --source s.tgz/A.fa; calzone add i s.tgz 2>/dev/null || calzone add i s.tgz --replace
      calzone count i GATTACA; calzone add i A.fa; calzone remove i --source s.tgz; calzone sources i)"),
      "A.fa\t1\nB.fa\t1\npattern\ts.tgz/A.fa\ts.tgz/"
      "B.fa\nGATTACA\t1\t2\n>contig_1\nGATTACA\n3\nA.fa\t1\n");
}

TEST_EACH(update_follows_the_members_of_an_archive, 3) {
  constexpr std::array kInputs = {"x.tar", "--files-from list", "--files-from - <list"};
  EXPECT_EQ(output_of(concat(
                R"(echo one >a; echo two >b; echo six >c; tar cf x.tar a b c; echo x.tar >list
      calzone build -o i --shard-size 1M )",
                kInputs[run], R"(; exec 2>&1; calzone update i; touch x.tar; calzone update i
      echo ten >b; echo new >d; tar cf x.tar a b d; calzone grep i -h one 2>err; grep -c 'has changed' err
      calzone update i; calzone grep i -h one; calzone update i; calzone cat i
      head -c 1030 x.tar >cut; mv cut x.tar; calzone update i 2>err || calzone update i --keep-going 2>err; calzone cat i
      rm x.tar; calzone update i 2>err || grep -c 'lost all' err)")),
            "one\n1\nchanged\tx.tar/b\ndeleted\tx.tar/c\nnew\tx.tar/"
            "d\none\none\nten\nnew\none\nten\nnew\n1\n");
}

TEST(update_keeps_an_archive_that_was_added) {
  EXPECT_EQ(output_of(R"(mkdir d; echo one >d/a; echo two >b; calzone build d -o i --shard-size 1M
      tar cf d/in.tar b; tar cf out.tar b; calzone add i d/in.tar out.tar; calzone update i
      echo ten >b; tar cf d/in.tar b; rm out.tar; calzone update i; calzone cat i)"),
            "changed\td/in.tar/b\none\ntwo\nten\n");
}

TEST_EACH(an_archive_is_replaced_as_a_whole, 2) {
  EXPECT_EQ(
      output_of(concat("echo one >a; echo two >b; echo six >c; tar cf x a b; calzone build x -o i ",
                       run == 0 ? "--shard-size 1M" : "--index dyn", R"(
      tar c c | cat - <(tar c a) >x; calzone add i x 2>/dev/null || calzone add i ./x --replace; calzone cat i
      calzone update i; tar cf x b; calzone add i x 2>&1 | grep -c -e --replace || :)")),
      "six\none\n1\n");
}

TEST(a_damaged_or_ambiguous_archive_is_refused) {
  output_of("seq 9000 >a; mkdir d");
  for (const auto& [packer, cause] :
       {std::pair("tar c a | head -c 9000 >x", "cannot read the archive 'x'"),
        {"tar cz a | head -c -3 >x", "cut short"},
        {"zip -q0 - a | sed 's/^8000$/8001/' >x", "cannot read the archive 'x'"},
        {"rm -f x; zip -qP word x.zip a; mv x.zip x", "assphrase"},
        {"tar cf x a; tar rf x a", "several versions of 'a'"},
        {"(cd d; tar cPf ../x ../a)", "does not lie within"}})
    expect_trouble(concat("set +o pipefail; ", packer, "; calzone build x -o i"), cause);
}

TEST(a_file_that_cannot_be_used_is_named) {
  output_of(
      R"(printf '>g\nGATTACA\n' >g.fa; calzone build g.fa -o g --fasta; printf 'BAM\1\0\0\0\0' | bgzip >u
      mkdir d; echo text >d/t; printf 'PAR1\25\4\0' >d/p; printf '\0\5\26\7\0\2' >._m; printf '\1\2\0\0\3' >blob)");
  expect_trouble("calzone count g --reads u", "'u' is a BAM file");
  expect_trouble("calzone build u -o i --preset genome", "samtools fasta");
  expect_trouble("calzone build d -o i --preset corpus", "'d/p' is a Parquet file");
  expect_trouble("calzone overlap g --query-file d/p --ngram 2", "Parquet");
  expect_trouble("calzone build ._m -o i --jsonl", "metadata file of macOS");
  expect_trouble("calzone count g --patterns blob", "binary data");
  expect_trouble("mkdir e; tar cf e/x g.fa; calzone build e -o i --fasta", "named as an input");
  EXPECT_HAS(shell("calzone build d -o plain").err, "'d/p' is a Parquet file");
  EXPECT_EQ(
      output_of(
          R"(head -c 20 u >d/cut.gz; calzone build d -o i --preset corpus --skip-binary; calzone cat i
      echo PAR1 | calzone count i --patterns -)"),
      "text\n0\n");
}

}  // namespace
}  // namespace calzone::test
