#!/usr/bin/env bash
# Times batches, threads and shards as whole processes. `make bench-shards` runs it.
# Usage: shards.sh FOLDER CALZONE RELEASED_CALZONE TEXT...
set -euo pipefail
export LC_ALL=C
# shellcheck source=tools/bench/timing.sh
source "$(dirname "$0")/timing.sh"
folder=$(realpath "$1") calzone=$(realpath "$2") released=$(realpath "$3")
shift 3
mkdir -p "$folder"/{shards,results/shards}
cd "$folder/shards"

# patterns TEXT NUMBER LENGTH prints seeded pieces of the text's lines.
patterns() {
  tr -cd '\n -~' <"$1" | awk -v size="$3" '{ for (at = 1; at + size <= length($0); at += 7) print substr($0, at, size) }' |
    grep -v ' $' | shuf -n "$2" --random-source=<(seq 1 inf | gzip -1)
}

measure_queries() {
  local text=$1 index_kib peak_kib
  "$calzone" build "$text" -o plain
  "$calzone" build "$text" -o both --options bidirectional
  patterns "$text" 1000000 20 >million
  patterns "$text" 400000 40 >long
  "$calzone" count plain --patterns long | paste - long | awk '$1 <= 3 && ++kept <= 100000' | cut -f 2- >rare
  row "count, a million patterns: 1 thread over 2" \
    "$(ratio 3 "'$calzone' count plain --patterns million --threads "{1,2})" '>=' 1.7
  row "locate --max 1, a million patterns: 1 thread over 2" \
    "$(ratio 3 "'$calzone' locate plain --max 1 --patterns million --threads "{1,2})" '>=' 1.7
  row "locate, 100,000 rare patterns: release 1.0 over 1 thread" \
    "$(ratio 3 "'$released' locate plain --patterns rare" "'$calzone' locate plain --patterns rare --threads 1")" '>=' 3
  index_kib=$(($(stat -c %s plain) / 1024))
  for query in count "locate --max=1"; do
    # shellcheck disable=SC2086 # the query is a command and its option
    peak_kib=$(for _ in {1..10}; do cat million; done | /usr/bin/time -f %M "$calzone" $query plain --patterns - 2>&1 >/dev/null)
    row "$query, ten million patterns: MiB beyond the index" "$(((peak_kib - index_kib) / 1024))" '<=' 64
  done
  row "a bidirectional step over a plain one" \
    "$(ratio 3 "'$calzone' longest "{both,plain}" --patterns rare --threads 1")" '<=' 2
}

# Prints the rows for the times on standard input.
summarize() {
  local median mean worst
  read -r median mean worst < <(sort -g | awk '{ all[NR] = $1; sum += $1 } END { print all[int((NR + 1) / 2)], sum / NR, all[NR] }')
  row "$1 1 MB in 1 GB: median seconds" "$median" '<' 0.5
  row "$1 1 MB in 1 GB: mean seconds" "$mean" '<' 0.5
  row "$1 1 MB in 1 GB: worst seconds" "$worst" '<' 0.5
}

measure_shards() {
  local text=$1 first second build
  mkdir pieces
  split -b 1M -d -a 3 "$text" pieces/
  read -r first second < <(for cpu in $(seq 0 1023); do taskset -c "$cpu" true 2>/dev/null && echo "$cpu"; done | xargs | cut -d ' ' -f 1,2)
  build="'$calzone' build pieces -o built --shard-size 17M"
  row "building shards: 1 processor over 2" "$(ratio 2 "rm -rf built; taskset -c "{"$first","$first,$second"}" $build")" '>=' 1.7
  "$calzone" build pieces -o small --shard-size 1M
  row "count on $(find pieces -type f | wc -l) shards: milliseconds" \
    "$(for _ in {1..5}; do seconds "$calzone" count small "$(head -n 1 rare)"; done | sort -g | awk 'NR == 1 { print 1000 * $1 }')" '<' 50
  for copy in {1..5}; do mkdir -p "copies/$copy" && cp -l pieces/* "copies/$copy"; done
  "$calzone" build copies -o large --shard-size 64M
  for piece in pieces/0[01]?; do seconds "$calzone" add large "$piece"; done | summarize adding
  for piece in copies/[1-5]/0[1-4]0; do seconds "$calzone" remove large "$piece"; done | summarize removing
}

for name in "$@"; do
  rm -rf "${folder:?}"/shards/*
  {
    printf '## %s\n\n| What | Figure | Target | |\n|---|--:|--:|---|\n' "$name"
    measure_queries "$folder/texts/$name"
    measure_shards "$folder/texts/$name"
    echo
  } | tee "$folder/results/shards/$name.md"
done
rm -rf "${folder:?}/shards"
