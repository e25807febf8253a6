#!/usr/bin/env bash
# The size and speed of each stored text, against release 1.0's ssa. `make bench-stores` runs it.
# Usage: stores.sh FOLDER TOOLS RELEASED_TOOLS, where the last two are folders of programs.
set -euo pipefail
export LC_ALL=C
# shellcheck source=tools/bench/timing.sh
source "$(dirname "$0")/timing.sh"
folder=$(realpath "$1") ours=$(realpath "$2") released=$(realpath "$3")
mkdir -p "$folder"/{stores,results/stores}
cd "$folder/stores"

# share INDEX PART_PATTERN prints the share of the text that those parts take.
share() {
  "$ours/calzone" info "$1" | awk "/^text bytes/ { text = \$3 } /^part $2/ { sum += \$3 } END { print sum / text }"
}

# extract_seconds TOOLS INDEX
extract_seconds() {
  "$1/run_queries" "$2" E <intervals 2>&1 | awk -F '[= ]+' '/^Extract time/ { print $3 }'
}

# extract_row STORE TARGET takes the best of three turns of each.
extract_row() {
  local speedup
  speedup=$(for _ in 1 2 3; do echo "$(extract_seconds "$released" plain.ssa) $(extract_seconds "$ours" "$1.ssa")"; done | least_ratio)
  row "$1: extract of 512 bytes, as fast" "$speedup" '>=' "$2"
}

note() { printf '| %s | %.3g | | |\n' "$1" "$2"; }

measure_zstd() {
  row "zstd: share of the text" "$(share zstd.ssa store)" '<=' "$1"
  extract_row zstd 3
  row "zstd: cat, as fast" "$(ratio 1 "'$released/calzone' cat plain.ssa" "'$ours/calzone' cat zstd.ssa")" '>=' 20
}

measure_ebds() {
  local order entropy
  order=$("$ours/calzone" info ebds.ssa | sed -n 's/^options:.* order=//p')
  entropy=$("$ours/calzone" stats "$1" | awk "/^H$order:/ { print \$2 / 8 }")
  note "ebds: n H$order, as a share of the text" "$entropy"
  note "ebds: the model's share" "$(share ebds.ssa store.model)"
  row "ebds: all but the model, over n H$order" \
    "$(awk "BEGIN { print $(share ebds.ssa 'store.(ends|blocks)') / $entropy }")" '<=' 1.15
}

# prepare NAME STORE...
prepare() {
  local text=$folder/texts/$1 store
  printf '## %s\n\n| | measured | target | |\n|---|--:|--:|---|\n' "$1"
  shift
  "$ours/calzone" build "$text" -o plain.ssa
  CALZONE_SEED=1 "$ours/genintervals" "$text" 512 50000 intervals 2>/dev/null
  for store in "$@"; do "$ours/calzone" build "$text" -o "$store.ssa" --options "store=$store"; done
}

{
  for text in english:0.35 sources:0.28; do
    prepare "${text%:*}" zstd ebds
    measure_zstd "${text#*:}"
    measure_ebds "$folder/texts/${text%:*}"
    extract_row ebds 3
    echo
  done
  prepare xml ebds
  measure_ebds "$folder/texts/xml"
  echo
  prepare dna packed
  note "packed: share of the text" "$(share packed.ssa store)"
  extract_row packed 15
  echo
} | tee report.md
mv report.md "$folder/results/stores/all.md"
