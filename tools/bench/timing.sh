# shellcheck shell=bash
# Timing whole processes, for the benchmark's scripts.

# The seconds that a command takes.
seconds() {
  local start=$EPOCHREALTIME
  "$@" >/dev/null
  awk "BEGIN { print $EPOCHREALTIME - $start }"
}

# The least of the first numbers of the lines, over the least of the second.
least_ratio() {
  awk 'NR == 1 || $1 < one { one = $1 } NR == 1 || $2 < two { two = $2 } END { print one / two }'
}

# The least time of command one over that of command two. They take turns.
ratio() {
  local runs=$1 one=$2 two=$3
  for ((; runs > 0; --runs)); do echo "$(seconds eval "$one") $(seconds eval "$two")"; done |
    least_ratio
}

# row WHAT VALUE RELATION TARGET
row() {
  awk -v what="$1" "BEGIN { printf \"| %s | %.3g | $3 $4 | %s |\\n\", what, $2, ($2 $3 $4) ? \"met\" : \"missed\" }"
}
