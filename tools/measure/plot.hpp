// Plots of time against size, for `calzone compare` and the benchmark.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace calzone::tools {

struct Point {
  std::string name;
  double size = 0;  // as a share of the text
  double time = 0;  // 0 if the index cannot answer the query
  // How far its fastest and its slowest timing lie from `time`.
  double below = 0;
  double above = 0;
  // If any point of a panel has one, the points of each name are drawn as a curve.
  std::optional<uint64_t> sample_rate = {};
};

struct Panel {
  std::string title;
  std::vector<Point> points;
};

// Returns whether the point is clearly faster than every smaller one, and none of its size is
// clearly faster. A difference is clear if the ranges of the two timings do not overlap.
bool is_unbeaten(const Point& point, std::span<const Point> all);

// Returns an SVG picture, with `columns` panels side by side.
std::string plot_of(std::span<const Panel> panels, size_t columns = 1);

}  // namespace calzone::tools
