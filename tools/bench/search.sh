#!/usr/bin/env bash
# search.sh FOLDER CALZONE: grep against ripgrep, and reads against bwa, as whole processes. It
# writes FOLDER/results/search/all.md.
set -euo pipefail
export LC_ALL=C.UTF-8
folder=$(realpath "$1")
calzone=$(realpath "$2")
work=$folder/search
mkdir -p "$work" "$folder/results/search"
cd "$work"

# median_ms RUNS COMMAND: the command runs with no shell, after two runs that warm the cache.
median_ms() {
  hyperfine -N -i --warmup "$(($1 > 3 ? 2 : 0))" --runs "$1" --output pipe --export-csv times.csv -n run "$2" >/dev/null 2>&1
  awk -F, 'NR == 2 { printf "%.1f", 1000 * $4 }' times.csv
}

# verdict NUMERATOR DENOMINATOR SIGN BOUND UNIT
verdict() {
  awk -v a="$1" -v b="$2" -v sign="$3" -v bound="$4" -v unit="$5" 'BEGIN {
    met = sign == "≥" ? a / b >= bound : a / b <= bound
    printf "%.3g%s (%s %s)%s", a / b, unit, sign, bound, met ? "" : " **missed**" }'
}

cell() { printf '%s' "\`${1//|/\\|}\`"; }

# compare INDEX ARGUMENTS: both must print the same lines, but for counts of 0. Prints their number.
compare() {
  eval "'$calzone' grep $1 $2" | grep -av '^[^:]*:0$' | sort >ours
  eval "rg -uu $2 sources" | sort | cmp - ours >&2
  wc -l <ours
}

rare_expressions() {
  echo "| rare, ms | lines | \`rg -n\` | \`ssa\` | as fast | \`--preset code\` | as fast |"
  echo "|---|--:|--:|--:|--:|--:|--:|"
  local expression index lines ours theirs cells
  for expression in kvm_mmu_unload acpi_get_devices get_random_bytes 'register_(reboot|die)_notifier' \
    'if \(.*kthread_should_stop' '\bioremap_w[ct]\b' 'static .* kvm_vcpu_ioctl_\w+_debugregs'; do
    theirs=$(median_ms 11 "rg -uu -n '$expression' sources")
    cells=
    for index in sources.ssa code.index; do
      lines=$(compare "$index" "-n '$expression'")
      ours=$(median_ms 31 "'$calzone' grep $index -n '$expression'")
      cells+=" $ours | $(verdict "$theirs" "$ours" ≥ 10 ×) |"
    done
    echo "| $(cell "$expression") | $lines | $theirs |$cells"
  done
}

frequent_expressions() {
  echo "| frequent, ms | lines | \`rg\` | \`--preset code\` | as slow |"
  echo "|---|--:|--:|--:|--:|"
  local arguments lines ours theirs
  "$calzone" cat code.index | tr -cs 'A-Za-z_' '\n' | awk 'length > 5 && !seen[$0]++' |
    shuf -n 2000 --random-source=<(seq 1 inf | gzip -1) >words
  for arguments in '-n struct' '-l e' "-no '[0-9a-f]{40}'" '-ci error' "'[[:space:]]+\$'" '-F -f words' \
    '-c kmalloc' '-nw if' "-n '^.{101,}\$'" '-c e'; do
    lines=$(compare code.index "$arguments")
    ours=$(median_ms 7 "'$calzone' grep code.index $arguments")
    theirs=$(median_ms 7 "rg -uu $arguments sources")
    echo "| $(cell "$arguments") | $lines | $theirs | $ours | $(verdict "$ours" "$theirs" ≤ 3 ×) |"
  done
  echo
  echo "That index takes $(verdict "$(stat -c %s code.index)" "$("$calzone" cat code.index | wc -c)" ≤ 0.7 '') of the text."
}

unselective_expressions() {
  echo "| nothing selective, ms | \`calzone grep\` | \`calzone cat\` into grep | as slow |"
  echo "|---|--:|--:|--:|"
  local expression ours theirs
  for expression in 'e' '^.{81,}$' '^.{20}[a-m].*[a-m]'; do
    ours=$(median_ms 1 "'$calzone' grep sources.ssa '$expression'")
    theirs=$(median_ms 1 "bash -c '\"\$0\" cat sources.ssa | grep -aE \"\$1\"' '$calzone' '$expression'")
    echo "| $(cell "$expression") | $ours | $theirs | $(verdict "$ours" "$theirs" ≤ 1 ×) |"
  done
}

document_bytes() {
  local info
  info=$("$calzone" info sources.ssa)
  echo "Documents and lines add $(verdict "$(awk '/^part documents/ { sum += $3 } END { print sum }' <<<"$info")" \
    "$(awk '/^text bytes/ { print $3 }' <<<"$info")" ≤ 0.04 '') bytes a text byte."
}

# Reads of 100 bases from the text, each with up to two other bases.
make_reads() {
  perl -e 'srand(1);
    my @lines = grep { length > 100 } <STDIN>;
    for (my $made = 0; $made < 50000;) {
      my $line = $lines[rand @lines];
      my $read = substr($line, rand(length($line) - 100), 100);
      next if $read =~ /[^ACGT]/;
      substr($read, rand 100, 1) = substr("ACGT", rand 4, 1) for 1 .. 2;
      print "$read\n";
      ++$made;
    }' <"$folder/texts/dna" >reads
  awk '{ print ">" NR; print }' reads >reads.fa
}

reads() {
  awk '{ print ">" NR; print }' "$folder/texts/dna" >dna.fa
  [ -s dna.fa.sa ] || bwa index dna.fa 2>/dev/null
  "$calzone" build --fasta dna.fa -o dna.ssa --options bidirectional
  make_reads
  local ours theirs
  ours=$(median_ms 3 "'$calzone' locate dna.ssa --load --patterns reads --mismatches 2 --both-strands")
  theirs=$(median_ms 3 "bwa aln -t 1 -n 2 -o 0 -l 1000 -N dna.fa reads.fa")
  echo "| 50,000 reads, 2 mismatches, ms | \`calzone locate\` | \`bwa aln\` | as fast |"
  echo "|---|--:|--:|--:|"
  echo "| dna, both strands | $ours | $theirs | $(verdict "$theirs" "$ours" ≥ 1 ×) |"
}

ln -sfn "$folder/texts/sources.d" sources
"$calzone" build sources -o sources.ssa
"$calzone" build sources -o code.index --preset code --no-gitignore --skip-binary=no --shard-size 0
for part in rare_expressions frequent_expressions unselective_expressions document_bytes reads; do
  "$part"
  echo
done | tee report.md
mv report.md "$folder/results/search/all.md"
