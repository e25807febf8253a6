// The command on sharded indexes, on many threads, and as a coprocess.
#include "tests/support/shell.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

void write_tree() {
  output_of("mkdir -p tree/sub");
  for (uint64_t seed = 1; seed <= 9; ++seed)
    write_file(concat("tree/", seed % 3 == 0 ? "sub/" : "", seed),
               prose(400 * seed, seed) + "\nneedle here\n");
  write_file("tree/binary", std::string("needle\0", 7));
}

// Every query that crosses shards.
std::string answers_from(const std::string& index, const char* threads) {
  return output_of(concat("i=", index, " t=--threads=", threads, R"(
    printf 'needle\ne h\nabsent\n' >patterns
    for query in count locate display longest extensions; do calzone $query $i $t --patterns patterns; done
    calzone locate $i $t --edits 1 nedle; calzone display $i $t -E 'h[a-e]+re'
    for how in -n -l -c -C1 -o; do calzone grep $i $t $how 'ne+dle|^.{7}$' 2>&1; done
    calzone list $i $t; calzone list $i $t needle; calzone cat $i $t; calzone cat $i $t tree/sub
    calzone extract $i $t --document tree/4 1601 1606; calzone extract $i $t 5 50)"));
}

TEST(every_query_takes_a_folder_and_threads) {
  write_tree();
  output_of(
      "calzone build tree -o one; calzone build tree -o many --shard-size 4K --threads 2 --memory "
      "100M");
  const std::string expected = answers_from("one", "1");
  EXPECT_HAS(expected, "tree/sub/9:");
  for (const char* threads : {"1", "3"}) EXPECT(answers_from("many", threads) == expected);
  EXPECT(answers_from("one", "3") == expected);
  EXPECT_EQ(output_of("calzone verify many/"), "many/: OK\n");
  EXPECT_HAS(output_of("calzone info many"), "shards: 6\nshard 0: many/");
  EXPECT_EQ(
      output_of(
          "calzone count $(calzone info many | sed -n 's/^shard 0: \\([^,]*\\),.*/\\1/p') needle"),
      "3\n");
  expect_trouble("calzone repeats many --min-length 5", "cannot work across shards");
  expect_trouble("calzone count many a --threads 5000", "--threads");
}

TEST(changes_give_the_index_of_the_changed_tree) {
  write_tree();
  output_of(
      R"(calzone build tree/[1-7] -o first --index csa; calzone build tree/8 tree/binary -o second
    calzone join first second -o many
    echo changed >>tree/5; calzone add many --replace tree/5 tree/sub --memory 200M
    calzone remove many tree/2 tree/sub/6
    calzone build tree/{1,4,7,8,binary,5,sub/3,sub/9} -o one)");
  const std::string expected = answers_from("one", "1");
  EXPECT(answers_from("many", "2") == expected);
  const std::string numbers = output_of("calzone list many --json");
  output_of("calzone compact many");
  EXPECT(answers_from("many", "2") == expected);
  EXPECT_EQ(output_of("calzone list many --json"), numbers);
  EXPECT_HAS(output_of("calzone info many"), "shards: 1\n");
  expect_trouble("calzone add many tree/1", "--replace");
  expect_trouble("calzone compact one", "calzone join");
  expect_trouble("calzone build tree -o many --shard-size lots", "a size such as");
}

TEST(an_index_within_its_input_does_not_index_itself) {
  write_tree();
  output_of(
      "for _ in 1 2; do calzone build tree -o tree/index --shard-size 4K; done; calzone add "
      "tree/index tree --replace");
  EXPECT_EQ(output_of("calzone list tree/index | wc -l"), "10\n");
}

TEST(many_patterns_keep_their_order_on_many_threads) {
  write_file("text", genome(20'000));
  output_of(
      "calzone build text -o index; for _ in 1 2 3; do fold -w 9 text | grep .; done >patterns");
  for (const char* query :
       {"count", "locate", "longest", "extensions", "display --mismatches 1 --max 2"}) {
    const std::string command = concat("calzone ", query, " index --patterns patterns --threads ");
    EXPECT(output_of(command + "1") == output_of(command + "4"));
  }
}

TEST(a_coprocess_answers_each_pattern_as_it_arrives) {
  write_file("text", "banana");
  EXPECT_EQ(output_of(R"(calzone build text -o index --shard-size 1K
    for query in count locate; do
      coproc calzone $query index --patterns -
      for pattern in b nana; do echo $pattern >&"${COPROC[1]}"; read -r -t 60 answer <&"${COPROC[0]}"; echo "$answer"; done
      exec {COPROC[1]}>&-; wait
    done)"),
            "1\n1\nb\t0\nnana\t2\n");
}

TEST(an_error_deep_in_a_file_names_its_line) {
  output_of(R"(echo ACGT >text; calzone build text -o index
    awk 'BEGIN { for (line = 1; line <= 200000; ++line) print line == 100000 ? "A?" : "CCC" }' >patterns)");
  for (const char* threads : {"1", "2"})
    expect_trouble(
        concat("calzone locate index --both-strands --patterns patterns --threads ", threads),
        "'patterns', line 100000: ");
}

}  // namespace
}  // namespace calzone::test
