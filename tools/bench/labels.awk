# Reads one text's figures, and writes gnuplot's ranges and labels for the column `operation`.
# Each label takes the nearest place that covers no point and no other label. Lengths are pixels.
BEGIN {
  FS = "\t"
  width = 406; height = 280; letter = 5.3; line = 10; radius = 4
  turns = split("0 180 30 -30 150 -150 60 -60 120 -120 90 -90", degrees, " ")
}

NR == 1 {
  for (i = 1; i <= NF; ++i) column[$i] = i
  next
}

$column[operation] != "NaN" && $column[operation] > 0 {
  name[++points] = $column["name"]
  # The values of these options are clear without their names.
  gsub(/(layout|sampling|text)=/, "", name[points])
  colour[points] = $column["peer"] ? "peer_colour" : "our_colour"
  x[points] = log($column["size"])
  y[points] = log($column[operation])
}

# Sets an axis to the logarithms in `at` with some room on each side, and turns them into pixels.
function scale(axis, at, before, after, pixels,    i, low, high) {
  low = high = at[1]
  for (i in at) {
    if (at[i] < low) low = at[i]
    if (at[i] > high) high = at[i]
  }
  low -= log(before); high += log(after)
  printf "set %srange [%g:%g]\n", axis, exp(low), exp(high)
  for (i in at) at[i] = (at[i] - low) / (high - low) * pixels
}

function abs(value) { return value < 0 ? -value : value }

# A box is its centre and half of each side.
function take(cx, cy, rx, ry) {
  box_x[++boxes] = cx; box_y[boxes] = cy; box_rx[boxes] = rx; box_ry[boxes] = ry
}

function is_free(cx, cy, rx, ry,    i) {
  if (cx < rx || cx + rx > width || cy < ry || cy + ry > height) return 0
  for (i = 1; i <= boxes; ++i)
    if (abs(cx - box_x[i]) < rx + box_rx[i] && abs(cy - box_y[i]) < ry + box_ry[i]) return 0
  return 1
}

function place(at_x, at_y) { return sprintf("graph %.4f,%.4f", at_x / width, at_y / height) }

function label(i,    half, far, turn, angle, end_x, end_y, cx, cy) {
  half = length(name[i]) * letter / 2 + 1
  for (far = radius + 1; far < width; far += 7) {
    for (turn = 1; turn <= turns; ++turn) {
      angle = degrees[turn] * atan2(0, -1) / 180
      end_x = x[i] + far * cos(angle); end_y = y[i] + far * sin(angle)
      cx = end_x + (abs(degrees[turn]) == 90 ? 0 : cos(angle) > 0 ? half : -half)
      cy = end_y + sin(angle) * line / 2
      if (!is_free(cx, cy, half, line / 2)) continue
      take(cx, cy, half, line / 2)
      printf "set label '%s' at %s center font ',9' tc rgb %s\n", name[i], place(cx, cy), colour[i]
      if (far > radius + 1)
        printf "set arrow from %s to %s nohead lw 0.4 lc rgb %s\n", place(x[i], y[i]),
               place(end_x, end_y), colour[i]
      return
    }
  }
}

END {
  scale("x", x, 1.5, 2.2, width)
  scale("y", y, 1.8, 1.6, height)
  for (i = 1; i <= points; ++i) take(x[i], y[i], radius, radius)
  for (i = 1; i <= points; ++i) label(i)
}
