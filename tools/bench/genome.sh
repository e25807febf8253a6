#!/usr/bin/env bash
# --preset genome against bowtie and bwa, as whole processes on one thread. `make bench-genome` runs it.
# Usage: genome.sh FOLDER CALZONE GENOME...
set -euo pipefail
export LC_ALL=C
# shellcheck source=tools/bench/timing.sh
source "$(dirname "$0")/timing.sh"
folder=$(realpath "$1") calzone=$(realpath "$2")
shift 2
mkdir -p "$folder"/{genome,results/genome}
cd "$folder/genome"

# make_reads FASTA NUMBER LENGTH CHANGES prints seeded reads as FASTQ, each with up to CHANGES other bases.
make_reads() {
  perl -e 'my ($number, $length, $changes) = @ARGV; srand(1);
    my $text = uc join "", map { chomp; $_ } grep { !/^>/ } <STDIN>;
    for (my $made = 0; $made < $number;) {
      my $read = substr($text, rand(length($text) - $length), $length);
      next if $read =~ /[^ACGT]/;
      substr($read, rand $length, 1) = substr("ACGT", rand 4, 1) for 1 .. $changes;
      ($read = reverse $read) =~ tr/ACGT/TGCA/ if $made % 2;
      print "\@r", $made++, "\n$read\n+\n", "I" x $length, "\n";
    }' "${@:2}" <"$1"
}

hits_in() { awk '!/^@/ && $2 != 4 { print $1, $2 % 32, $3, $4 }' "$1" | sort; }

# race FASTA NUMBER LENGTH MISMATCHES TARGET
race() {
  make_reads "$1" "$2" "$3" "$4" >reads.fq
  local times
  times=$(ratio 1 "bowtie --quiet -v $4 -a -S -x bowtie reads.fq >theirs.sam" \
    "'$calzone' locate index --threads 1 --reads reads.fq --mismatches $4 --format sam >ours.sam")
  hits_in ours.sam >hits
  hits_in theirs.sam | cmp - hits >&2
  row "$2 reads of $3, $4 mismatches, $(wc -l <hits) hits" "$times" '>=' "$5"
}

measure() {
  local fasta=$1 job
  row "building" "$(ratio 1 "bowtie-build -q '$fasta' bowtie" "'$calzone' build '$fasta' -o index --preset genome --threads 1")" '>=' 5
  row "size, over bowtie's" "$(awk "BEGIN { print $(stat -c %s index) / $(cat bowtie.*ebwt | wc -c) }")" '<=' 1.25
  for job in "1000 20 2" "200 20 3" "2000 22 2" "300 22 3" "10000 36 2" "5000 36 3"; do
    # shellcheck disable=SC2086 # a job is three numbers
    race "$fasta" $job 2
  done
  for job in "200000 100 0" "100000 100 1" "50000 100 2" "20000 100 3"; do
    # shellcheck disable=SC2086
    race "$fasta" $job 3
  done
  bwa index -p bwa "$fasta" 2>/dev/null
  make_reads "$fasta" 2000 5000 100 >reads.fq
  row "maximal matches of 2000 reads of 5000, against bwa" \
    "$(ratio 1 "bwa fastmap bwa reads.fq >theirs 2>/dev/null" "'$calzone' mems index --threads 1 --reads reads.fq >ours")" '>=' 2
  # bwa puts random bases in the place of N, and joins its records.
  printf '| matches that only one of the two has, of %s | %s | | |\n' "$(wc -l <ours)" \
    "$(awk -v OFS='\t' '/^SQ/ { name = $2 } /^EM/ { print name, $2, $3, $4 }' theirs | sort - <(cut -f 1-4 ours) | uniq -u | wc -l)"
}

for name in "$@"; do
  {
    printf '## %s\n\n| Job | as fast | Target | |\n|---|--:|--:|---|\n' "$name"
    measure "$folder/texts/$name"
    echo
  } | tee "$folder/results/genome/$name.md"
done
