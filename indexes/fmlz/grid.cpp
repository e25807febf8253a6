#include "indexes/fmlz/grid.hpp"

#include "src/base/sort.hpp"

namespace calzone {

Grid Grid::Builder::finish(const Job& job) && {
  const Buffer<Point> points = std::move(points_);
  sort_by(points.span().first(size_), &Point::key, "sorting the grid", job);
  SortedSet::Builder keys(size_, slabs_ * rows_);
  PackedBuilder columns(size_, low_bits(slab_bits_));
  PackedBuilder values(largest_ > 0 ? size_ : 0, largest_);
  for (uint64_t at = 0; at < size_; ++at) {
    keys.append(points[at].key);
    columns.set(at, points[at].rest & low_bits(slab_bits_));
    if (largest_ > 0) values.set(at, points[at].rest >> slab_bits_);
  }
  Grid grid;
  grid.slab_bits_ = slab_bits_;
  grid.rows_ = rows_;
  grid.keys_ = std::move(keys).finish();
  grid.columns_ = std::move(columns).finish();
  grid.values_ = std::move(values).finish();
  return grid;
}

}  // namespace calzone
