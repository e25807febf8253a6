// Indexes of nucleotides and of proteins, and the choice of alignments.
#include "tests/support/shell.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

TEST_EACH(case_and_uracil_do_not_matter_and_come_back, 3) {
  constexpr std::array kLayouts = {"--shard-size 1M", "--index dyn",
                                   "--shard-size 20 --index rlfm"};
  write_file("a.fa", ">rna one\nCCGAUuacaG\nGCUUAACGtT\nNNNu\n>empty\n");
  write_file("b.fa", concat(">dna\nTTCGTTAAGCCTGTAATCAA", repeated("acgtC", 100), "\n"));
  EXPECT_EQ(output_of(concat("exec 2>&1; calzone build a.fa -o i --fasta ", kLayouts[run],
                             R"(; calzone add i b.fa; calzone compact i
      for pattern in GATTACAGG gauuacagg 'GAT TAC 7 AGG'; do calzone count i "$pattern"; calzone count i "$pattern" --both-strands --mismatches 1; done
      calzone count i -E 'gau+[[:upper:]]c'; calzone grep i -c gauu; calzone list i --with uuaacg | cut -f 1; calzone longest i uugauu
      calzone spans i ggauuacagu --min-length 8 --places 0; calzone faidx i rna:3-8; calzone cat i --fasta | cmp - <(cat a.fa b.fa))")),
            "1\n2\n1\n2\n1\n2\n1\nrna one:1\nempty:0\ndna:0\nrna "
            "one\ngauu\t1\n1\t1\t9\t1\tgauuacag\n>rna:3-8\nGAUuac\n");
}

TEST(no_hit_with_errors_covers_an_n) {
  EXPECT_EQ(
      output_of(
          R"(printf '>a\n  1 gattacangg cttaacg\n 18 ttttgattac atggcttaac g\n//\n' | calzone build - -o i --fasta
      for errors in --mismatches=1 '--edits=1 --loci'; do calzone locate i GATTACANGGCTTAACG $errors
      printf '>r\n1 gattacangg cttaacg\n' | calzone locate i --reads - $errors | cut -f 2-5; done; calzone locate i cang; calzone count i /)"),
      "a\t21\t38\t1\na\t21\t38\t1\na\t21\t38\t1\na\t21\t38\t1\na\t5\n0\n");
}

TEST(reads_on_proteins_are_peptides) {
  write_file("p.fa", ">p\nMKVLAUGEEfilpqTWACGT\n");
  write_file("q.fa", ">one\nlaugee\n>stop\nTWACGT*\n>t\nLATGEE\n>short\nM\n");
  EXPECT_EQ(
      output_of(
          R"(exec 2>&1; calzone build p.fa -o i --preset genome; calzone info i | grep -c proteins; calzone cat i --fasta | cmp - p.fa
      calzone locate i --reads q.fa --mismatches 1; calzone locate i ACGT --format bed; calzone mems i --reads q.fa --min-length 6 | cut -f 1-4)"),
      "1\none\tp\t3\t9\t0\nstop\tp\t14\t20\t0\nt\tp\t3\t9\t1\np\t16\t20\tACGT\t0\t."
      "\none\t0\t6\t1\nstop\t0\t6\t1\n");
  for (const char* query : {"count i ACGT --both-strands", "count i ACGT --pam NGG",
                            "locate i ACGT --format sam", "faidx i p -i"})
    expect_trouble(concat("calzone ", query), "contains proteins");
}

TEST(nucleotides_and_proteins_do_not_share_an_index) {
  write_file("n", ">n\n" + random_text("ACGT", 300));
  write_file("p", ">p\n" + random_text("ACDEFGHIKLMNPQRSTVWY", 300));
  expect_trouble("calzone build p n -o i --fasta", "'n' contains nucleotides");
  expect_trouble("calzone build n -o i --fasta --shard-size 1M; calzone add i p",
                 "'p' contains proteins");
  expect_trouble("calzone build p -o j --fasta; calzone join i j -o k", "'j' contains proteins");
  EXPECT_EQ(output_of("calzone build p n -o j --fasta --options text_kind=proteins; calzone info j "
                      "| grep -c proteins"),
            "1\n");
}

TEST(a_plain_document_among_sequences_stays_searchable) {
  const Outcome counted = shell(
      R"(printf '>a\nGATTACA\n' | calzone build - -o i --fasta --shard-size 1M; echo 'a cat 1' >t
      calzone add i t --raw; calzone count i 'a cut 1' --mismatches 1; calzone remove i t; calzone count i gauu)");
  EXPECT_EQ(counted.out, "1\n1\n");
  EXPECT_HAS(counted.err, "letter case matters");
}

TEST(equal_alignments_have_the_fewest_gaps_and_then_the_leftmost) {
  write_file("g", ">c\nTTGACCGATTACAGGCTTAAAACGATCGGAATCCGTAGCTAAGGCTAGTCC\n");
  for (const auto& [read, expected] :
       {std::pair("CATTACAGGCTTAAAACGATCGGAATCCGTAA", "7\t255\t32M\n"),
        {"GATTACAGGCTTAAACGATCGGAATCCGTAG", "7\t255\t12M1D19M\n"},
        {"GATTACAGGCTTAAAAAACGATCGGAATCCGTAG", "7\t255\t12M2I20M\n"},
        {"CTACGGATTCCGATCGTTTAAGCCTGTAATC", "7\t255\t12M1D19M\n"}}) {
    EXPECT_EQ(output_of(concat("calzone build g -o i --preset genome; printf '>r\\n", read,
                               "\\n' | calzone locate i --reads - --edits 2 --max 1 --format sam | "
                               "tail -1 | cut -f 4-6")),
              expected);
  }
}

TEST(mapq_and_unique_are_decided_before_max) {
  EXPECT_EQ(
      output_of(
          R"(printf '>a\nCCGATTACAGGCTTAACGATCC\n>b\nTTGATTACAGGCTTAACGATTT\n' | calzone build - -o i --preset genome
      for flags in '' '--mismatches 1' '--edits 1 --best' --unique; do for read in GATTACAGGCTTAACGAT GATTACAGGCTTAACGATT; do
      calzone locate i $read $flags --max 1 --format sam | tail -1 | cut -f 5; done; done | paste -sd ' '
      calzone locate i GATTACAGGCTTAACGATT --mismatches 1 --max 1 --format sam | tail -1 | cut -f 3
      calzone locate i GATTACAGG --sample 1 --format sam | grep -v ^@ | cut -f 5)"),
      "0 255 0 255 0 255 0 255\nb\n0\n");
}

TEST(sam_has_only_valid_reference_names) {
  const Outcome written =
      shell(R"(printf '>c:1-9(+)\nGATTACAGG\n>*a,b\nCC\n' | calzone build - -o i --fasta
      calzone locate i GATTACA --format sam | samtools view -h --no-PG | grep -v '^@[HP]' | cut -f 2,3)");
  EXPECT_EQ(written.out, "SN:c:1-9_+_\tLN:9\nSN:_a_b\tLN:2\n0\tc:1-9_+_\n");
  EXPECT_HAS(written.err, "is written as 'c:1-9_+_'");
  expect_trouble(
      R"(printf '>a,\nA\n>a(\nC\n' | calzone build - -o i --fasta; calzone locate i A --format sam)",
      "several have 'a_'");
}

TEST(every_flag_that_names_an_input_or_a_motif_accumulates) {
  EXPECT_EQ(
      output_of(
          R"(printf '>a\nGATTACAGGTTGATTACTAGCC\n' >a; printf '>b\nCCCC\n' >b; echo a >1; echo b >2
      calzone build --files-from 1 --files-from 2 -o i --preset genome --shard-size 1M; calzone update i
      calzone count i --reads b --reads a; calzone count i --patterns 1 --patterns 2; calzone faidx i -r 2 -r 1 | grep -c '>'
      calzone mems i --reads a --reads b --min-length 4 | cut -f 1; calzone extract i 0 1 --document b --document a; echo
      calzone locate i GATTAC --pam NGG --pam NAG --pam AGG; calzone count i ATTAC --pam5 TG --pam5 G --pam NAG --pam NGG)"),
      "b\t1\na\t1\n6\n0\n2\na\nb\nCCGA\na\t0\na\t11\n2\n");
  expect_trouble("calzone overlap i GATT --ngram 1 --text-field q", "need --query-file");
}

}  // namespace
}  // namespace calzone::test
