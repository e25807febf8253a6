#!/usr/bin/env bash
# publish.sh RESULTS DOCS: makes the last results of each part of the benchmark the manual's page.
set -euo pipefail
shopt -s nullglob

machine() { lscpu | sed -n "s/^$1: *//p"; }

mkdir -p "$2/results" "$2/plots"
for folder in "$1"/*/; do
  part=$(basename "$folder")
  case $part in
    search | shards | stores | genome | corpus | python) command="make bench-$part" ;;
    growth | lengths) command="make bench BENCH_FLAGS=--part=$part" ;;
    *) command="make bench" ;;
  esac
  {
    echo "# Results: $part"
    echo
    echo "From \`$command\`, on $(machine 'Model name') (family $(machine 'CPU family')), $(nproc) cores,"
    echo "with $(c++ --version | head -1). [benchmarks.md](../benchmarks.md) explains the columns."
    echo
    cat "$folder"*.md
  } | sed '$d' >"$2/results/$part.md"
  for plot in "$folder"*.svg; do cp "$plot" "$2/plots"; done
done
