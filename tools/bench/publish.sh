#!/usr/bin/env bash
# publish.sh RESULTS DOCS: makes the benchmark's last results the manual's figures.
set -euo pipefail

{
  echo "# Results"
  echo
  echo "From \`make bench bench-search\`, on $(lscpu | sed -n 's/^Model name: *//p') (family $(lscpu | sed -n 's/^CPU family: *//p')),"
  echo "$(nproc) cores, with $(c++ --version | head -1). [benchmarks.md](benchmarks.md) explains the"
  echo "columns and shows the plots."
  echo
  cat "$1"/*.md
} | sed '$d' >"$2/results.md"
mkdir -p "$2/plots"
cp "$1"/*.svg "$2/plots"
