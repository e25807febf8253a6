#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

TEST(blanks_before_a_name_are_skipped) {
  EXPECT_EQ(
      output_of(
          R"(printf '> alpha one\nAC\n>\tbeta\nGG\n' | calzone build --fasta - -o index --index dyn
      printf '> gamma\nTT\n' | calzone add index --fasta --replace -; calzone cat index alpha ' alpha one'
      printf '>beta\nC\n' | calzone add index --fasta --replace -; calzone list index)"),
      "ACACalpha one\t2\ngamma\t2\nbeta\t1\n");
}

TEST(an_empty_name_matches_nothing_and_is_shown_as_it_is) {
  const Outcome built =
      shell(R"(printf '>\nAC\n> \nGG\n' | calzone build --fasta - -o index --index dyn
      printf '>\nTT\n' | calzone add index --fasta --replace -; calzone cat index; calzone grep index -l GG)");
  EXPECT_EQ(built.out + built.err, "ACGGTT\n");
  for (const char* command :
       {"cat index ''", "remove index ''", "remove --fasta index ' '", "cat index ."})
    expect_trouble(concat("calzone ", command), "no document");
  EXPECT_EQ(output_of("calzone remove index --number 1; calzone cat index --number 2 0"), "TTAC");
  expect_trouble("calzone cat index --number 1", "has been removed");
}

TEST(a_repeated_name_gets_a_warning_and_is_refused_where_one_is_needed) {
  EXPECT_HAS(
      shell(
          R"(printf '>d 1\nAA\n>e\nT\n>d 2\nCC\n' | calzone build --fasta - -o index --index dyn)")
          .err,
      "the name 'd' is repeated");
  const Outcome printed = shell("calzone cat index d");
  EXPECT_EQ(printed.out, "AACC");
  EXPECT_HAS(printed.err, "2 documents have the name 'd'");
  expect_trouble("calzone extract index --document d 0 1", "2 documents have the name 'd'");
  EXPECT_EQ(output_of("calzone extract index --document 'd 2' 1 9 2>&1"), "C");
  EXPECT_HAS(shell("calzone remove --fasta index d").err, "all of them are selected");
  EXPECT_EQ(output_of("calzone list index"), "e\t1\n");
  EXPECT_HAS(shell(R"(printf '>f\nA\n>f\nC\n' | calzone add --fasta index -)").err,
             "'f' is repeated");
  EXPECT_EQ(output_of("echo >a; calzone build a ./a -o index; calzone list index"), "a\t1\n");
  EXPECT_EQ(shell("echo >'a b'; calzone build a 'a b' -o index").err, "");
}

TEST(a_path_names_the_same_documents_however_it_is_spelled) {
  output_of(R"(mkdir -p top/d; ln -s top link; cd top; echo 1 >d/a; echo 2 >d/b; echo 3 >e
      calzone build d ./d/a "$PWD/e" -o ../index --index dyn)");
  for (const char* path : {"d/a", "./d/a", "d//a", "d/./a/", "d/../d/a", "../top/d/a",
                           "\"$PWD/d/a\"", "\"$(pwd -P)/d/a\""})
    EXPECT_EQ(output_of(concat("cd link; calzone cat ../index ", path)), "1\n");
  EXPECT_EQ(output_of("cd top; calzone cat ../index e ./d/ ."), "3\n1\n2\n1\n2\n3\n");
  expect_trouble("cd top; calzone add ../index e", "already");
  expect_trouble("cd top; calzone extract ../index --document d 0 0", "no document 'd'");
  EXPECT_EQ(output_of("cd top; calzone remove ../index d/a; calzone cat ../index"), "2\n3\n");
}

TEST(extract_takes_the_offsets_that_locate_prints) {
  EXPECT_EQ(output_of(R"(echo hay >a; printf 'a needle' >b; calzone build a b -o index
      calzone locate index needle | while read -r name offset; do
        calzone extract index --document "$name" "$offset" 99; done
      calzone extract index --document a 3 4; calzone extract index --document a 4 5)"),
            "needle\n");
}

}  // namespace
}  // namespace calzone::test
