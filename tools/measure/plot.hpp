// Plots of time against size, for `calzone compare` and the benchmark.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace calzone::tools {

struct Point {
  std::string name;
  double size = 0;  // as a share of the text
  double time = 0;  // 0 if the index cannot answer the query
};

struct Panel {
  std::string title;
  std::vector<Point> points;
};

// Returns whether the point has a time, and no other point is both as small and as fast.
bool is_unbeaten(const Point& point, std::span<const Point> all);

// Returns an SVG picture, with `columns` panels side by side.
std::string plot_of(std::span<const Panel> panels, size_t columns = 1);

}  // namespace calzone::tools
