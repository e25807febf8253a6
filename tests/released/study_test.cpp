// tests/saved/2/study has indexes that the command of release 1.1 built from the files of study.sh,
// in a folder that no longer exists:
//
//   code.shards    tree, with --preset code --exclude '*.md'; extra.txt added, lib/map.c removed
//   corpus.shards  corpus, with --preset corpus and both fields named; the last record removed
//   genome.shards  strains, with --preset genome; the record plasmid removed
//   joined.shards  an index of each strain, joined
//   dyn.shards     corpus, with --index dyn, which stored no notes
//   strains.dyn    strains, with --index dyn
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

// Runs the script beside the files and a copy of the saved index, which is named i.
std::string with_saved(std::string_view name, std::string_view script) {
  return output_of(concat(R"("$CALZONE_SOURCE/tests/released/study.sh"
      rm -rf i; cp -r "$CALZONE_SOURCE/tests/saved/2/study/)",
                          name, R"(" i; chmod -R u+w i; calzone verify i >&2
      names() { calzone list i "$@" | cut -f 1 | paste -sd ' '; }
      )",
                          script));
}

TEST(a_saved_source_tree_answers_and_follows_its_files) {
  EXPECT_EQ(with_saved("code.shards", R"(names; calzone grep i -n 'set 7'; calzone count i map
      calzone cat i tree/util.c | cmp - tree/util.c
      rm tree/lib/map.c extra.txt; echo more >>tree/main.c; echo new | tee tree/new.{c,md} >/dev/null
      calzone update i --root .; calzone update i
      echo late >late.txt; calzone add i late.txt; calzone remove i tree/lib; calzone compact i; names)"),
            "tree/lib/list.c tree/lib/set.c tree/main.c tree/util.c extra.txt\n"
            "tree/lib/set.c:7:line of lib/set 7\n0\n"
            "changed\ttree/main.c\nnew\ttree/new.c\n"
            "tree/util.c extra.txt tree/main.c tree/new.c late.txt\n");
}

TEST(a_saved_corpus_keeps_its_fields_through_changes) {
  EXPECT_EQ(with_saved("corpus.shards", R"(calzone count i story
      calzone remove i web/a/2; calzone compact i; calzone count i story
      calzone list i --json '5 of b' | grep -o '"fields":{[^}]*}')"),
            "11\n10\n\"fields\":{\"id\":\"web/b/5\",\"year\":2005}\n");
}

TEST(a_saved_genome_keeps_its_masking_through_changes) {
  EXPECT_EQ(with_saved("genome.shards", R"(calzone count i CACACA; calzone list i --by-file GATTACA
      calzone remove i --number 1 3; calzone compact i; calzone faidx i contig_1:3-10)"),
            "0\npattern\tstrains/A.fa\tstrains/B.fa\nGATTACA\t1\t1\n>contig_1:3-10\nTTacagGC\n");
}

TEST(a_saved_corpus_is_added_to_and_updated_by_its_recipe) {
  EXPECT_EQ(with_saved("corpus.shards", R"(calzone update i --root .
      echo '{"id":"web/a/1","body":"story"}' | tee corpus/a.jsonl >late.jsonl
      calzone add i late.jsonl; calzone update i; calzone sources i)"),
            "");
}

TEST(a_saved_genome_replaces_one_strain) {
  EXPECT_EQ(with_saved("genome.shards", R"(calzone update i --root .
      printf '>contig_1\nACgt\n' | tee strains/B.fa >C.fa; calzone add i C.fa
      calzone add i --replace strains/B.fa; calzone remove i contig_2; calzone sources i
      calzone faidx i contig_1 --source C.fa)"),
            "");
}

TEST(a_saved_join_tells_its_strains_apart) {
  EXPECT_EQ(with_saved("joined.shards", R"(calzone remove i contig_1 2>/dev/null || echo refused
      printf '>contig_1\nACgt\n' >strains/A.fa; calzone add i --replace strains/A.fa
      calzone remove i contig_1 --source strains/B.fa; calzone compact i; names)"),
            "");
}

TEST(saved_dyn_indexes_refuse_what_needs_their_sources) {
  EXPECT_EQ(with_saved("dyn.shards", R"(calzone update i --root . 2>/dev/null || echo refused
      calzone remove i web/a 2>/dev/null || echo refused; calzone remove i web/a/1; calzone count i story)"),
            "");
  EXPECT_EQ(
      with_saved("strains.dyn", R"(calzone remove i --fasta contig_1 2>/dev/null || echo refused
      calzone add i --fasta --replace strains/A.fa 2>/dev/null || echo refused
      calzone remove i plasmid; printf '>new\nAC\n' | calzone add i --fasta -; names)"),
      "");
}

}  // namespace
}  // namespace calzone::test
