#!/usr/bin/env bash
# publish.sh RESULTS DOCS: makes the last results of each part of the benchmark the manual's page.
set -euo pipefail
shopt -s nullglob

machine() { lscpu | sed -n "s/^$1: *//p"; }

case " $(machine Flags) " in
  *' avx512f '*) vectors=', AVX-512' ;;
  *' avx2 '*) vectors=', AVX2' ;;
  *) vectors= ;;
esac
hardware="$(nproc) cores of $(machine 'Model name') (family $(machine 'CPU family')$vectors)"
compiler=$(c++ --version | sed -n 1p)

mkdir -p "$2/results" "$2/plots"
for folder in "$1"/*/; do
  part=$(basename "$folder")
  case $part in
    search | shards | stores | genome | corpus | python) command="make bench-$part" ;;
    growth | lengths) command="make bench TEXTS=sources BENCH_FLAGS=--part=$part" ;;
    *) command="make bench BENCH_FLAGS=--part=$part" ;;
  esac
  {
    echo "# Results: $part"
    echo
    echo "These figures are from \`make bench-all\`, on $hardware."
    echo "The compiler was $compiler."
    echo "\`$command\` runs this part alone."
    echo "[benchmarks.md](../benchmarks.md) explains the columns."
    echo
    cat "$folder"*.md
  } | sed '$d' >"$2/results/$part.md"
  for plot in "$folder"*.svg; do cp "$plot" "$2/plots"; done
done
"$(dirname "$0")/overview.py" "$1" "$hardware" >"$2/results/README.md"
