#!/usr/bin/env bash
# plot.sh FOLDER: draws space against time from each FOLDER/*.tsv, a picture for each operation.
set -euo pipefail
labels=$(realpath "$(dirname "$0")/labels.awk")
cd "$1"
texts=(*.tsv)
columns=$((${#texts[@]} > 1 ? 2 : 1))
rows=$(((${#texts[@]} + 1) / 2))

plot() {
  local operation=$1 unit=$2 text
  cat <<END
set terminal svg size $((columns * 520)),$((rows * 380 + 30)) noenhanced font 'sans,12' background 'white'
set output '$operation.svg'
set datafile separator tab
set multiplot layout $rows,$columns title '$operation: Calzone (red dots) and its peers (grey squares); lower left is better'
set xtics (0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 5, 10)
set grid
set xlabel 'index size / text size'
set ylabel '$unit'
unset key
set logscale xy
set margins 11.2, 2.4, 3.3, 2.4
peer_colour = '#555555'
our_colour = '#b2182b'
only(peer) = column('peer') == peer ? column('$operation') : NaN
END
  for text in "${texts[@]}"; do
    echo 'unset label; unset arrow'
    awk -v operation="$operation" -f "$labels" <"$text"
    text=${text//\'/\'\'}
    cat <<END
set title '${text%.tsv}' offset 0,-0.7
plot '$text' using 'size':(only(1)) with points pt 5 ps 0.5 lc rgb peer_colour, \\
  '' using 'size':(only(0)) with points pt 7 ps 0.6 lc rgb our_colour
END
  done
}

while read -r operation unit; do
  plot "$operation" "$unit" | gnuplot
done <<END
count ns a pattern byte
batch ns a pattern byte (peers: one at a time)
locate ns an occurrence
rare ns an occurrence
extract ns a byte
END
echo "Figures and plots are in $1"
