#!/usr/bin/env bash
# Makes the benchmark texts from Debian packages. Nothing is installed.
set -euo pipefail
export LC_ALL=C

readonly all_texts=(dna english proteins sources xml repetitive strains)
readonly cut_bytes=$((200 * 1024 * 1024))

usage() {
  echo "usage: $0 FOLDER [TEXT...]"
  echo "Writes each TEXT that FOLDER lacks. Texts: ${all_texts[*]} (default: all)."
  echo "sources.d is a folder of the files behind sources."
  echo "chrx.fa and bacterium.fa are genomes. haplotypes has 100 variants of a piece of the first."
}

# unpack PACKAGE...: the packages' files appear under $work/root.
unpack() {
  (cd "$work" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$@") >&2
  local package
  for package in "$work"/*.deb; do
    dpkg-deb -x "$package" "$work/root"
    rm "$package"
  done
}

# joined FOLDER FIND_TEST...: the matching files, one after another, in name order.
joined() {
  local top=$1
  shift
  find "$top" -type f "$@" -print0 | sort -z | xargs -0 -r cat
}

# FASTA on standard input becomes residues in upper case, a sequence a line.
residues() {
  awk '/^>/ { if (open) print ""; open = 0; next }
       { printf "%s", toupper($0); open = 1 }
       END { if (open) print "" }'
}

make_dna() {
  unpack metaphlan2-data
  joined "$work/root" -name markers.fasta | residues
}

make_english() {
  unpack dict-gcide dict-wn
  joined "$work/root" -name '*.dict.dz' | gzip -dc
}

make_proteins() {
  unpack mmseqs2-examples prokka
  {
    joined "$work/root" -name DB.fasta.gz | gzip -dc
    joined "$work/root" '(' -path '*/db/kingdom/*' -o -path '*/db/genus/*' ')' '!' -name '*.p??'
  } | residues
}

unpack_sources() {
  unpack linux-source-6.1
  tar -C "$work" -xf "$work"/root/usr/src/linux-source-6.1.tar.xz --wildcards '*.[ch]' \
    --exclude asic_reg
}

make_sources() {
  unpack_sources
  joined "$work/linux-source-6.1"
}

# The files that start within the cut.
make_source_folder() {
  unpack_sources
  find "$work/linux-source-6.1" -type l -delete
  find "$work/linux-source-6.1" -type f -printf '%p\t%s\n' | sort |
    awk -F '\t' -v cut="$cut_bytes" 'total >= cut { print $1 } { total += $2 }' | xargs -r -d '\n' rm
  find "$work/linux-source-6.1" -type d -empty -delete
  mv "$work/linux-source-6.1" "$folder/sources.d"
}

make_xml() {
  unpack unicode-cldr-core
  joined "$work/root" -name '*.xml'
}

# The genomes of five strains of Staphylococcus aureus.
make_strains() {
  unpack ragout-examples
  joined "$work/root" -path '*/S.Aureus/references/*.fasta.gz' | gzip -dc | residues
}

# The first 25 Mb of the human chromosome X.
make_chrx.fa() {
  unpack smalt-examples
  joined "$work/root" -name 'hs37chrXtrunc.fa*' | gzip -dcf |
    awk 'NR > 1 && (/^>/ || total >= 25000000) { next } NR > 1 { total += length($0) } { print }'
}

# 100 copies of 5 Mb of chrX. They share 25,000 variant sites, each with its own frequency.
make_haplotypes() {
  "$0" "$folder" chrx.fa >&2
  residues <"$folder/chrx.fa" | perl -e 'srand(1);
    my $first = substr(<STDIN>, 20_000_000, 5_000_000);
    chomp $first;
    my @sites = map { [int rand length $first, substr("ACGT", rand 4, 1), rand() ** 3] } 1 .. 25_000;
    for (1 .. 100) {
      my $own = $first;
      rand() < $_->[2] and substr($own, $_->[0], 1) = $_->[1] for @sites;
      print $own, "\n";
    }'
}

make_bacterium.fa() {
  unpack ragout-examples
  joined "$work/root" -path '*/E.Coli/references/MG1655*.fasta.gz' | gzip -dc
}

# 100 versions of 1 MiB of english; each replaces 0.1% of the bytes of the one before.
make_repetitive() {
  "$0" "$folder" english >&2
  perl -e 'srand(1);
    read(STDIN, my $first, 1 << 20);
    my ($version, $length) = ($first, length $first);
    for (1 .. 100) {
      print $version;
      substr($version, rand $length, 1) = substr($first, rand $length, 1) for 1 .. $length / 1000;
    }' <"$folder/english"
}

case ${1:-} in
  -h | --help) usage && exit 0 ;;
  '') usage >&2 && exit 2 ;;
esac
folder=$1
shift
[ $# -gt 0 ] || set -- "${all_texts[@]}"
mkdir -p "$folder"
work=
trap 'rm -rf "$work"' EXIT

for text in "$@"; do
  [ ! -s "$folder/$text" ] || continue
  if [ "$text" = sources.d ]; then
    work=$(mktemp -d "$folder/.$text.XXXXXX")
    make_source_folder
    rm -rf "$work"
    continue
  fi
  if ! declare -F "make_$text" >/dev/null; then
    echo "$0: '$text' is not in $folder, and is none of: ${all_texts[*]}" >&2
    exit 2
  fi
  echo "making $folder/$text" >&2
  work=$(mktemp -d "$folder/.$text.XXXXXX")
  "make_$text" >"$work/text"
  if [ ! -s "$work/text" ]; then
    echo "$0: the packages behind '$text' no longer hold its files" >&2
    exit 1
  fi
  [ "$text" = haplotypes ] || truncate -s "<$cut_bytes" "$work/text"
  mv "$work/text" "$folder/$text"
  rm -rf "$work"
done
