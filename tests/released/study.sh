#!/bin/bash
# Writes the files that the folders in tests/saved/2/study were built from, to the working folder.
# It must never change.
set -e
mkdir -p tree/lib corpus strains
for name in main util lib/list lib/map lib/set; do
  seq 20 | sed "s,^,line of $name ," >"tree/$name.c"
done
echo 'a page' >tree/page.md
echo 'added from outside' >extra.txt
for part in a b; do
  seq 6 | sed "s,.*,{\"id\":\"web/$part/&\"\,\"body\":\"story & of $part is told here\"\,\"year\":200&}," \
    >"corpus/$part.jsonl"
done
printf '>contig_1 of A\nGATTacagGCTTAACGCC\nAAAACCCC\n>contig_2\nTTTTggggTTTT\n>plasmid\nCACACA\n' >strains/A.fa
printf '>contig_1 of B\nGATTACAGGCTTaacgcc\nGGGGTTTT\n>contig_2\nCCCCAAAATT\n' >strains/B.fa
