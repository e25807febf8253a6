#!/usr/bin/env bash
# demo.sh FOLDER BIN [TEXT]: indexes TEXT, or this project's sources, in FOLDER and queries it.
# PATTERN in the environment chooses what to look for.
set -euo pipefail

folder=$1
PATH=$(realpath "$2"):$PATH
text=${3:-}
index=$folder/demo.ssa
pattern=${PATTERN:-}
mkdir -p "$folder"

show() {
  printf '\n$'
  printf ' %q' "$@"
  printf '\n'
  local TIMEFORMAT='(%3R s)'
  # Status 1 means that nothing was found.
  { time "$@" || [ $? = 1 ]; } 2>&1
}

if [ -z "$text" ]; then
  text=$folder/sources.txt
  (cd "$(dirname "$0")/.." &&
    find include src indexes tools tests -path tests/saved -prune -o -type f -print0 |
    sort -z | xargs -0 cat) >"$text"
  pattern=${pattern:-Huffman}
fi

show calzone build "$text" -o "$index"
show calzone info "$index" | grep -v '^part '

query=(-- "$pattern")
if [ -z "$pattern" ]; then
  # Eight bytes from the middle of the text, whatever they are.
  middle=$(calzone info "$index" | awk '/^text bytes/ { printf "%.0f", int($3 / 2) }')
  query=(--hex "$(calzone extract "$index" "$middle" $((middle + 7)) | od -An -tx1 | tr -d ' ')")
  [ -n "${query[1]}" ] || exit 0
fi
show calzone count "$index" "${query[@]}"
show calzone locate "$index" --max 5 "${query[@]}"
show calzone display "$index" --max 5 "${query[@]}"
