// tests/saved/2/study has indexes that the command of release 1.1 built from the files of study.sh,
// in a folder that no longer exists:
//
//   code.shards    tree, with --preset code --exclude '*.md'; extra.txt added, lib/map.c removed
//   corpus.shards  corpus, with --preset corpus and both fields named; the last record removed
//   genome.shards  strains, with --preset genome; the record plasmid removed
//   joined.shards  an index of each strain, joined
//   dyn.shards     corpus, with --index dyn, which stored no notes
//   strains.dyn    strains, with --index dyn
//
// tests/saved/3/study has indexes of format version 3:
//
//   genome.shards  strains/A.fa, with --preset genome; strains/B.fa added, plasmid removed
//   corpus.dyn     corpus, with both fields named; the last record removed
//   many.ssa       130 records from many.jsonl, with the texts w1 to w130
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

// Runs the script beside the files and a copy of the saved index, which is named i.
std::string with_saved(std::string_view name, std::string_view script, int version = 2) {
  return output_of(concat(R"("$CALZONE_SOURCE/tests/released/study.sh"
      rm -rf i; cp -r "$CALZONE_SOURCE/tests/saved/)",
                          version, "/study/", name, R"(" i; chmod -R u+w i; calzone verify i >&2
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
            "changed\tcorpus/a.jsonl\ncorpus/b.jsonl\t5\nlate.jsonl\t1\ncorpus/a.jsonl\t1\n");
}

TEST(a_saved_genome_replaces_one_strain) {
  EXPECT_EQ(with_saved("genome.shards", R"(calzone update i --root .
      printf '>contig_1\nACgt\n' | tee strains/B.fa >C.fa; calzone add i C.fa
      calzone add i --replace strains/B.fa; calzone remove i contig_2; calzone sources i
      calzone faidx i contig_1 --source C.fa)"),
            "strains/A.fa\t1\nC.fa\t1\nstrains/B.fa\t1\n>contig_1\nACgt\n");
}

TEST(a_saved_join_tells_its_strains_apart) {
  EXPECT_EQ(with_saved("joined.shards", R"(calzone remove i contig_1 2>/dev/null || echo refused
      printf '>contig_1\nACgt\n' >strains/A.fa; calzone add i --replace strains/A.fa
      calzone remove i contig_1 --source strains/B.fa; calzone compact i; names)"),
            "refused\ncontig_2 contig_1\n");
}

TEST(saved_dyn_indexes_refuse_what_needs_their_sources) {
  EXPECT_EQ(with_saved("dyn.shards", R"(calzone update i --root . 2>/dev/null || echo refused
      calzone remove i web/a 2>/dev/null || echo refused; calzone remove i web/a/1; calzone count i story)"),
            "refused\nrefused\n11\n");
  EXPECT_EQ(
      with_saved("strains.dyn", R"(calzone remove i --fasta contig_1 2>/dev/null || echo refused
      calzone add i --fasta --replace strains/A.fa 2>/dev/null || calzone add i strains/A.fa 2>/dev/null || echo refused
      calzone remove i plasmid; printf '>new\nAC\n' | calzone add i --fasta -; names)"),
      "refused\nrefused\ncontig_1 of A contig_2 contig_1 of B contig_2 new\n");
}

TEST(saved_sources_and_recipes_are_read) {
  EXPECT_EQ(with_saved("genome.shards", R"(calzone update i; calzone sources i
      calzone faidx i contig_1:11-14 --source strains/B.fa)",
                       3),
            "strains/A.fa\t2\nstrains/B.fa\t2\n>contig_1:11-14\nTTaa\n");
  EXPECT_EQ(
      with_saved("corpus.dyn", R"(echo '{"id":"new","body":"story"}' >corpus/a.jsonl
      calzone update i; names; calzone list i --json '5 of b' | grep -o '"year":[0-9]*')",
                 3),
      "changed\tcorpus/a.jsonl\nweb/b/1 web/b/2 web/b/3 web/b/4 web/b/5 new\n\"year\":2005\n");
  EXPECT_EQ(with_saved("many.ssa", "calzone cat i many.jsonl:{1,77,130}; calzone sources i", 3),
            "w1w77w130many.jsonl\t130\n");
}

}  // namespace
}  // namespace calzone::test
