// The commands for genomes, with bowtie, bwa, samtools and bedtools as judges.
#include "src/query/approximate/bases.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

// Writes genome.fa, one.fa with its first record in upper case, and reads.fq.
void write_genome() {
  Random random(1);
  std::string first = random_text("ACGT", 6000);
  for (int copy = 0; copy < 20; ++copy) {
    std::string family = first.substr(100, 150);
    family[random.below(150)] = 'A';
    first += (copy % 3 == 0 ? other_strand(family) : family) + random_text("ACGT", 30, copy);
  }
  first += "GAATTCGGATCCGGATCCGAATTC";
  std::string second = random_text("ACGT", 900, 2) + first.substr(90, 100);
  second.replace(400, 3, "NNR");
  for (size_t at = 0; at < second.size(); ++at)
    second[at] = static_cast<char>(second[at] | (at % 200 < 70 || at > 990 ? 0x20 : 0));
  write_file("one.fa", concat(">chr1\n", first, "\n"));
  write_file("long.fa", concat(">chr1 the first\n", first, "\n>chr:2\n", second, "\n"));
  std::string reads = "@palindrome\nGAATTCGGATCCGGATCCGAATTC\n+\nIIIIIIIIIIIIIIIIIIIIIIII\n";
  for (int number = 0; number < 150; ++number) {
    const std::string& source = number % 3 == 0 ? second : first;
    std::string read = source.substr(random.below(number % 2 == 0 ? 450 : source.size() - 60),
                                     18 + random.below(40));
    std::ranges::replace(read, 'R', 'A');
    std::ranges::replace(read, 'r', 'A');
    for (uint64_t change = random.below(5); change > 0; --change)
      read[random.below(read.size())] = "ACGTN"[random.below(5)];
    reads += concat("@r", number, " more\n", number % 4 == 0 ? other_strand(read) : read, "\n+\n",
                    random_text("@+>5I", read.size(), number), "\n");
  }
  write_file("reads.fq", reads);
  output_of(
      R"(awk '/^>/ { print; next } { for (at = 1; at <= length($0); at += 70) print substr($0, at, 70) }' long.fa >genome.fa
      calzone build genome.fa -o genome --preset genome)");
}

TEST(the_hits_equal_those_of_bowtie) {
  write_genome();
  EXPECT_EQ(output_of(R"sh(bowtie-build -q -t 4 genome.fa bowtie >/dev/null
      calzone build genome.fa -o shards --preset genome --shard-size 2K
      fields() { awk '!/^@/ { for (at = 12; at <= NF; ++at) if ($at ~ /^(NM|MD)/) tag[substr($at, 1, 2)] = $at
        print $1, $2 % 32, $3, $4, $6, $10, $11, $2 == 4 ? "" : tag["NM"] tag["MD"] }' | sort; }
      for errors in 0 1 2 3; do
        bowtie --quiet -v $errors -a -S -x bowtie reads.fq | fields >expected
        [ "$(wc -l <expected)" -gt 200 ]
        for index in genome shards; do calzone locate $index --reads reads.fq --mismatches $errors --format sam | fields | diff - expected; done
      done)sh"),
            "");
}

TEST(samtools_and_bedtools_accept_the_output) {
  write_genome();
  EXPECT_EQ(output_of(R"sh(printf '@empty\n\n+\n\n@a@b\nA\n+\nI\n' >>reads.fq
      for flags in "--mismatches 3" "--edits 3" "--edits 2 --loci --best" "--iupac --mismatches 1 --pam N"; do
        calzone locate genome --reads reads.fq $flags --format sam >hits.sam
        samtools sort -o hits.bam hits.sam 2>&1; samtools index hits.bam
        samtools calmd hits.bam genome.fa 2>&1 >/dev/null
        [ "$(samtools view -c -F 256 hits.bam)" = 153 ]
        calzone locate genome --reads reads.fq $flags --format bed | sort | diff - <(bedtools bamtobed -i hits.bam -ed | sort) >/dev/null ||
          [[ $flags = --iupac* ]]
        [[ $flags != --edits* ]] || { grep -qP '\t\d+M\d+I' hits.sam; }
      done
      grep -c -P '^@(SQ\tSN:chr:2\tLN:1000$|PG\tID:calzone.*--pam N)' hits.sam; tail -n 2 hits.sam
      calzone locate genome GGATCCGAATTC --both-strands --format bed | bedtools getfasta -fi genome.fa -bed - -s -tab)sh"),
            "2\nempty\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*\na_b\t4\t*\t0\t0\t*\t*\t0\t0\tA\tI\n"
            "chr1:9600-9612(-)\tGGATCCGAATTC\nchr1:9612-9624(+)\tGGATCCGAATTC\n");
}

TEST(the_maximal_matches_equal_those_of_bwa) {
  write_genome();
  EXPECT_EQ(
      output_of(R"sh(bwa index one.fa 2>/dev/null
      (cat reads.fq; printf '@long\n%s\n+\n%s\n' "$(sed -n 2p one.fa | cut -c 10-9000 | sed 's/ACGT/AGT/g; s/CCC/CNC/g')" x) |
        awk 'NR % 4 == 1 { print ">" substr($1, 2) } NR % 4 == 2' >reads.fa
      places() { while read -r name from to count places; do echo "$name $from $to $count $(tr '\t' '\n' <<<"$places" | sort | xargs)"; done; }
      bwa fastmap -l 12 -w 99 one.fa reads.fa 2>/dev/null | awk -v OFS='\t' '/^SQ/ { name = $2 } /^EM/ { $1 = name
        for (at = 5; at <= NF; ++at) $at = substr($at, 1, 6) (substr($at, 7) - 1); print }' | places >expected
      [ "$(wc -l <expected)" -gt 120 ]
      for flags in "--preset genome" "--fasta"; do
        calzone build one.fa -o one $flags; calzone mems one --reads reads.fa --min-length 12 --places 99 | places | diff - expected >&2
      done
      calzone mems one --reads reads.fa --json | sed -n 1p)sh"),
      R"({"read":"palindrome","offset":0,"end":24,"count":2,"places":[{"document":0,"name":"chr1","offset":9600,"strand":"+"},{"document":0,"name":"chr1","offset":9600,"strand":"-"}]})"
      "\n");
}

TEST(faidx_prints_what_samtools_prints_and_survives_changes) {
  write_genome();
  EXPECT_EQ(
      output_of(
          R"(regions=(chr1:3-10 chr1 chr:2 {chr:2}:395-410 chr1:9,000 chr1:9k-9.1K chr1:-7 chr1:9600- chr:2:60-120 chr:2:990-2000 chr1:99999-100000 chr1:5-5)
      printf '%s\n' "${regions[@]}" >regions; echo '>gone' | calzone build - -o shards --preset genome --shard-size 1M
      calzone add shards genome.fa --fasta; calzone remove shards gone --fasta; calzone compact shards
      for flags in "" -i "-n 7" "-i -n 61 -r regions"; do
        samtools faidx genome.fa -n 60 $flags "${regions[@]}" >expected 2>/dev/null
        for index in genome shards; do calzone faidx $index $flags "${regions[@]}" 2>/dev/null | diff - expected; done
      done; calzone extract genome --document chr:2 0 69 | grep -c '[a-z]' || :)"),
      "0\n");
  EXPECT_EQ(output_of(R"(printf ' \r\nchr1:1-2 \r\n' | calzone faidx genome -r - | sed 1q)"),
            ">chr1:1-2\n");
  EXPECT_HAS(shell("calzone faidx genome chr:2:990-2000").err, "past the end");
  expect_trouble("calzone faidx genome chr9:1-2", "no record 'chr9'");
  expect_trouble("calzone faidx genome chr1:9-2", "FROM <= TO");
}

TEST(reads_are_read_as_people_save_them) {
  output_of(R"(printf '>one x\nAACCGGTTACGATT\n' | calzone build - -o index --preset genome)");
  for (
      const char* reads :
      {R"(printf '>a b\naacc\nGG\n>e\n>c\nTTTT')",
       R"(printf '\xef\xbb\xbf@a\r\nAACC\r\nGG\r\n+a\r\n@@@\r\n+@I\r\n\r\n@e\r\n\r\n+\r\n\r\n@c\r\nTTTT\r\n+\r\nIIII')",
       R"(printf '@a\nAACCGG\n+\nIIIIII\n@e\n+\n@c\nTTTT\n+\n@III\n' | zstd -q)",
       R"(printf ';x\n> a\nAAC CGG \n>e\n>c\nTTTT\n' | iconv -t UTF-16)"}) {
    note(reads);
    EXPECT_EQ(output_of(concat(reads, " | calzone count index --reads -")), "a\t2\ne\t0\nc\t0\n");
  }
  for (const auto& [reads, cause] :
       {std::pair(R"(@a\nACGT\n+\nIII\n@b\nAC\n+\nII\n)", "line 5, does not give the read 'a'"),
        {R"(@a\nACGT\n+\nII)", "line 4, ends the file"},
        {R"(@a\nACGT\n@b\nAC\n+\nII\n)", "line 3, has '@'"},
        {R"(ACGT\n)", "use --patterns"},
        {R"(@a\nAC\n+\nII\nb\n)", "line 5, should be the header"},
        {R"(>a\nAC!T\n)", "line 2, has '!'"}})
    expect_trouble(concat("printf '", reads, "' | calzone count index --reads -"), cause);
  EXPECT_EQ(shell(R"(printf '@a\nAACC\n+\nIIII\n@b\n?\n' | calzone locate index --reads -)").out,
            "a\tone x\t0\t4\t0\t+\na\tone x\t4\t8\t0\t-\n");
  EXPECT_HAS(shell("calzone count index --reads /dev/null").err, "no records");
  expect_trouble("calzone count index ACGT --reads /dev/null", "cannot be used with a PATTERN");
  expect_trouble("calzone locate index ACGT --format bam", "sam|bed");
  expect_trouble("echo ACGT | calzone build - -o text; calzone locate text ACGT --format sam",
                 "--fasta");
  expect_trouble(
      R"(printf '>a\nAC\n>a\nGT\n' | calzone build - -o twice --fasta; calzone locate twice AC --format sam)",
      "several have 'a'");
}

TEST(a_plain_pattern_that_would_miss_gets_a_warning) {
  output_of(
      R"(printf '>dna\nAACCGGTTACGATT\n' | calzone build - -o dna --fasta; printf '>protein\nMKRVNHDW\n' | calzone build - -o protein --fasta)");
  EXPECT_HAS(shell("calzone locate dna ACRA").err, "--iupac");
  EXPECT_HAS(shell("calzone list dna ACNA").err, "--iupac");
  EXPECT_EQ(output_of("exec 2>&1; calzone count dna acRa --iupac; calzone count dna ACGA; calzone "
                      "count protein KRVN"),
            "1\n1\n1\n");
  expect_trouble("calzone count protein KRVN --iupac", "contains proteins");
}

TEST(list_tells_which_files_hold_each_pattern) {
  EXPECT_EQ(
      output_of(
          R"(printf '>a1\nGATTACA\n>a2\nTGTAATCC\n' >a.fa; printf '>b\nGATTTCAGG\n' | gzip >b.fa.gz; printf 'GATTACA\nCCCC\nTCAGG\n' >patterns
      calzone build a.fa -o index --preset genome --shard-size 9; calzone add index b.fa.gz --fasta
      calzone list index --by-file --patterns patterns --both-strands; calzone list index --by-file GATTACA --mismatches 1 --json
      printf '>r\ngattaca\n' | calzone list index --reads - --mismatches 1 --best)"),
      "pattern\ta.fa\tb.fa.gz\nGATTACA\t2\t0\nCCCC\t0\t0\nTCAGG\t0\t1\n"
      R"({"pattern":"GATTACA","file":"a.fa","count":1})"
      "\n"
      R"({"pattern":"GATTACA","file":"b.fa.gz","count":1})"
      "\n"
      "r\ta1\t1\nr\ta2\t1\n");
  EXPECT_EQ(
      output_of(
          "echo GAGA >c; echo T >d; calzone build c d -o plain; calzone list plain --by-file GA"),
      "pattern\tc\td\nGA\t2\t0\n");
}

}  // namespace
}  // namespace calzone::test
