#include "indexes/fmlz/slab_tree.hpp"

#include <numeric>

#include "src/base/sort.hpp"

namespace calzone {

SlabTree::SlabTree(std::span<Point> points, uint64_t columns, uint64_t rows, const Job& job)
    : levels_(1 +
              divide_up(std::max(bits_for(columns), kNarrowestBits) - kNarrowestBits, kFanBits)) {
  sort_by(points, &Point::row, "sorting the grid", job);
  job.for_chunks("filling the grid", levels_.size(), 1, [&](uint64_t level, uint64_t /*end*/) {
    levels_[level] = make_level(points, level, columns, rows);
  });
}

SlabTree::Level SlabTree::make_level(std::span<const Point> points, uint64_t level,
                                     uint64_t columns, uint64_t rows) const {
  const unsigned bits = slab_bits(level);
  const uint64_t slabs = (columns >> bits) + 1;
  std::vector<uint64_t> next(slabs + 1);
  for (const Point& point : points) ++next[(point.column >> bits) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  const Buffer<Uint40> order(points.size());
  for (uint64_t place = 0; place < points.size(); ++place)
    order[next[points[place].column >> bits]++] = Uint40(place);

  SortedSet::Builder keys(points.size(), level == 0 ? rows : slabs * points.size());
  PackedBuilder within(points.size(), std::min(columns, low_bits(bits)));
  PackedBuilder values(points.size(), rows);
  for (uint64_t at = 0; at < points.size(); ++at) {
    prefetch(&points[order[std::min(at + kFetchedAhead / 4, points.size() - 1)]]);
    const Point& point = points[order[at]];
    keys.append(level == 0 ? point.row : (point.column >> bits) * points.size() + order[at]);
    within.set(at, point.column & low_bits(bits));
    values.set(at, point.value);
  }
  return {std::move(keys).finish(), std::move(within).finish(), std::move(values).finish()};
}

}  // namespace calzone
