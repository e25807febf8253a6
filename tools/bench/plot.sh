#!/usr/bin/env bash
# plot.sh FOLDER: draws space against time from each FOLDER/*.tsv, a picture for each operation.
set -euo pipefail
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
set xtics (0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 5)
set grid
set xlabel 'index size / text size'
set ylabel '$unit'
unset key
only(peer) = column('peer') == peer ? column('$operation') : NaN
END
  for text in "${texts[@]}"; do
    text=${text//\'/\'\'}
    cat <<END
set title '${text%.tsv}'
unset logscale
set autoscale
stats '$text' using (log(column('size'))):(log(column('$operation'))) nooutput
set logscale xy
set xrange [exp(STATS_min_x) / 1.25:exp(STATS_max_x) * 2.8]
set yrange [exp(STATS_min_y) / 1.6:exp(STATS_max_y) * 1.6]
plot '$text' using 'size':(only(1)):'name' with labels left offset 0.4,0.2 font ',9' tc 'gray30' point pt 5 ps 0.5 lc 'gray50', \\
  '' using 'size':(only(0)):'name' with labels left offset 0.4,-0.3 font ',9' tc '#b2182b' point pt 7 ps 0.6 lc '#b2182b'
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
