#include "tests/support/shell.hpp"

#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

TEST(documents_come_and_go) {
  output_of(R"(mkdir d; echo 'one needle' >d/a; echo hay >d/b; echo 'two needle' >c
      calzone build d --index dyn -o index; calzone add index c)");
  EXPECT_EQ(output_of("calzone grep index -n needle"), "d/a:1:one needle\nc:1:two needle\n");
  expect_trouble("echo new >c; calzone add index c", "--replace");
  EXPECT_EQ(output_of("calzone add index c --replace; calzone remove index d/a; calzone cat index"),
            "hay\nnew\n");
  EXPECT_HAS(output_of("calzone list index new --json"), R"("document":3,)");
  EXPECT_EQ(output_of(R"(printf '>r1 x\r\nacg\r\n>r2\r\nT\r\n' | calzone add index --fasta -
      calzone remove index ./d/; calzone remove index --fasta r2; calzone list index)"),
            "c\t4\nr1 x\t3\n");
  EXPECT_EQ(
      output_of("calzone remove index c 'r1 x'; calzone count index a; calzone list index || :"),
      "0\n");
}

TEST(a_name_means_its_own_document_however_it_is_spelled) {
  output_of(R"(mkdir d; echo 1 >d/a; echo 2 >'d/a (copy)'; calzone build d --index dyn -o index
      calzone add index ./d//a d/a --replace; calzone remove index ./d/a)");
  expect_trouble("calzone remove index d/a", "no document 'd/a'");
  EXPECT_EQ(output_of(R"(printf '>b z\nA\n>b/1\nC\n' | calzone add index --fasta -
      printf '>b y\nGG\n' | calzone add index --fasta --replace -; calzone list index)"),
            "d/a (copy)\t2\nb/1\t1\nb y\t2\n");
}

TEST(a_build_waits_for_a_change_under_way) {
  EXPECT_EQ(output_of(R"(echo a >a; echo b >b; calzone build a --documents --index dyn -o index
      mkfifo late; calzone add index - <late & exec 3>late
      while flock -n index true; do sleep 0.01; done
      calzone build b --documents -o index 3>&- & sleep 0.3; echo c >&3; exec 3>&-; wait
      calzone cat index)"),
            "b\n");
}

TEST(a_command_that_fails_changes_nothing) {
  output_of("echo a >a; echo b >b; calzone build a --documents --index dyn -o index");
  const std::string before = read_file("index");
  expect_trouble("calzone add index b absent", "'absent'");
  expect_trouble("calzone remove index a absent", "no document 'absent'");
  expect_trouble("calzone add index index", "'index'");
  EXPECT(read_file("index") == before);
  expect_trouble("calzone build a -o fixed; calzone add fixed b", "--index dyn");
  EXPECT_EQ(files_in(), "a b fixed index");
}

TEST(commands_at_once_lose_no_change) {
  write_file("large", prose(300'000));
  EXPECT_EQ(output_of(R"(for n in {1..8}; do echo "old $n" >old$n; echo "new $n" >new$n; done
      calzone build large old* --index dyn -o index
      for n in {1..8}; do calzone add index new$n & calzone remove index old$n & done; wait
      calzone list index | cut -f1 | sort | xargs)"),
            "large new1 new2 new3 new4 new5 new6 new7 new8\n");
}

}  // namespace
}  // namespace calzone::test
