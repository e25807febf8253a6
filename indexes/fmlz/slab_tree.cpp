#include "indexes/fmlz/slab_tree.hpp"

#include <numeric>

#include "src/base/sort.hpp"

namespace calzone {

SlabTree::SlabTree(std::span<Point> points, uint64_t columns, uint64_t rows, const Job& job)
    : levels_(1 +
              divide_up(std::max(bits_for(columns), kNarrowestBits) - kNarrowestBits, kFanBits)) {
  sort_by(
      points, [](const Point& point) { return uint64_t{point.row}; }, "sorting the grid", job);
  uint64_t largest = 0;
  for (const Point& point : points) largest = std::max(largest, point.value);
  shortcuts_.resize(levels_.size());
  job.for_chunks("filling the grid", levels_.size(), 1, [&](uint64_t level, uint64_t /*end*/) {
    levels_[level] = make_level(points, level, columns, rows, largest);
    shortcuts_[level] = make_shortcuts(level);
  });
}

SlabTree::Level SlabTree::make_level(std::span<const Point> points, uint64_t level,
                                     uint64_t columns, uint64_t rows, uint64_t largest) const {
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
  PackedBuilder values(points.size(), largest);
  for (uint64_t at = 0; at < points.size(); ++at) {
    prefetch(&points[order[std::min(at + kFetchedAhead / 4, points.size() - 1)]]);
    const Point& point = points[order[at]];
    keys.append(level == 0 ? uint64_t{point.row}
                           : (point.column >> bits) * points.size() + order[at]);
    within.set(at, point.column & low_bits(bits));
    values.set(at, point.value);
  }
  return {std::move(keys).finish(), std::move(within).finish(), std::move(values).finish()};
}

SlabTree::Shortcuts SlabTree::make_shortcuts(uint64_t level) const {
  Shortcuts made = {CrowdedBuckets(levels_[level].keys)};
  if (level == 0) return made;
  const Packed& columns = levels_[level].columns;
  const unsigned bits = slab_bits(level);
  for (const size_t edge : {0, 1}) {
    const auto distance = [&](uint64_t at) {
      return (edge == 0 ? columns[at] : ~columns[at]) & low_bits(bits);
    };
    made.from_edge[edge] = BlockMinima(columns.size(), distance, bits, bits);
  }
  return made;
}

std::span<const SlabTree::Shortcuts> SlabTree::all_shortcuts() const {
  if (computed_ == nullptr) return shortcuts_;
  return computed_->get([&] {
    std::vector<Shortcuts> all;
    for (uint64_t level = 0; level < levels_.size(); ++level) all.push_back(make_shortcuts(level));
    return all;
  });
}

void SlabTree::fields(Fields& field) {
  uint64_t height = levels_.size();
  field("height", height);
  field.require(height >= 1 && height <= kMostLevels, "height");
  levels_.resize(height);
  for (size_t level = 0; level < height; ++level) field(concat("level", level), levels_[level]);
  if (field.loading() && !field.has("shortcuts0.crowded.slots"))
    computed_ = std::make_unique<Lazy<std::vector<Shortcuts>>>();
  if (computed_ != nullptr) return;
  shortcuts_.resize(height);
  for (size_t level = 0; level < height; ++level) {
    level == 0 ? field("shortcuts0.crowded", shortcuts_[0].crowded)
               : field(concat("shortcuts", level), shortcuts_[level]);
  }
}

}  // namespace calzone
