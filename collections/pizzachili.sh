#!/usr/bin/env bash
# Fetches texts of the Pizza&Chili corpus (Ferragina and Navarro).
set -euo pipefail

readonly site=${PIZZA_CHILI_URL:-https://pizzachili.dcc.uchile.cl}

usage() {
  echo "usage: $0 FOLDER TEXT..."
  echo "Fetches each TEXT that FOLDER lacks: dna, english, pitches, proteins, sources or dblp.xml,"
  echo "or a prefix of one such as dna.200MB. PIZZA_CHILI_URL names another mirror."
}

shelf_of() {
  case ${1%.[0-9]*MB} in
    dna) echo dna ;;
    english) echo nlang ;;
    pitches) echo music ;;
    proteins) echo protein ;;
    sources) echo code ;;
    dblp.xml) echo xml ;;
    *) echo "$0: the corpus has no text '$1'" >&2 && return 2 ;;
  esac
}

case ${1:-} in -h | --help) usage && exit 0 ;; esac
[ $# -ge 2 ] || { usage >&2 && exit 2; }
folder=$1
shift
mkdir -p "$folder"
partial=$folder/.partial.$$
trap 'rm -f "$partial"' EXIT

for text in "$@"; do
  url=$site/texts/$(shelf_of "$text")/$text.gz
  [ ! -s "$folder/$text" ] || continue
  echo "fetching $url" >&2
  if ! curl --fail --silent --show-error --location "$url" | gzip -dc >"$partial"; then
    echo "$0: could not get $url whole" >&2
    exit 2
  fi
  mv "$partial" "$folder/$text"
done
