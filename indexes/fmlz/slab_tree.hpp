// A range tree (Bentley, 1979) with eight children per node. It reports the points in a rectangle
// in constant time per point. Each point has a value. No two points share a column or a row.
//
// Each level stores all the points, cut into slabs of columns and sorted by row within each slab. A
// probe uses two ranks to find one slab's points within a range of rows. If the slab lies within
// the rectangle, all those points are reported. Otherwise, if the points are few, they are
// filtered. If they are many, the probe is replaced by probes of narrower slabs. Only the two slabs
// at the sides of a rectangle are ever replaced.
#pragma once

#include "indexes/fmlz/grid.hpp"
#include "src/base/error.hpp"
#include "src/base/uint40.hpp"

namespace calzone {

class SlabTree {
 public:
  static constexpr unsigned kFanBits = 3;
  static constexpr unsigned kNarrowestBits = 10;

  struct Point {
    uint64_t row;
    Uint40 column;
    Uint40 value;
  };

  // The work of a query, apart from the points that it reported.
  struct Work {
    uint64_t probes = 0;
    uint64_t passed_over = 0;
  };

  SlabTree() = default;
  // It sorts the points.
  SlabTree(std::span<Point> points, uint64_t columns, uint64_t rows, const Job& job);

  // Calls receive(value, label of the rectangle) for each point, until that returns false.
  template <class Receive>
  [[gnu::always_inline]] Work report(std::span<const Grid::Rectangle> rectangles,
                                     Receive receive) const {
    Work work;
    std::vector<Probe> probes;
    probes.reserve(2 * kAtOnce + rectangles.size());
    for (const Grid::Rectangle& one : rectangles) {
      if (!one.columns.empty() && !one.rows.empty())
        probes.push_back({one.columns, one.rows, one.label, 0, 0, {}});
    }
    for (size_t first = 0, end = 0; first < probes.size(); first = end) {
      end = std::min(first + kAtOnce, probes.size());
      work.probes += end - first;
      find_points(std::span(probes).subspan(first, end - first));
      for (size_t at = first; at < end; ++at) {
        const Probe probe = probes[at];
        if (!split(probe, probes) && !scan(probe, receive, work)) return work;
      }
    }
    return work;
  }

  void fields(Fields& field) {
    uint64_t height = levels_.size();
    field("height", height);
    field.require(height >= 1 && height <= kMostLevels, "height");
    levels_.resize(height);
    for (size_t level = 0; level < height; ++level) field(concat("level", level), levels_[level]);
  }

 private:
  static constexpr size_t kAtOnce = 48;
  static constexpr uint64_t kMostLevels = 12;
  // A probe takes about as long as passing over this many points.
  static constexpr uint64_t kPointsPerProbe = 48;

  // The top level is one slab, and its keys are the rows. Below it a row is replaced by its point's
  // place in the top level, and a key is slab * points + that place.
  struct Level {
    SortedSet keys;
    Packed columns;  // within the slab
    Packed values;

    void fields(Fields& field) {
      field("keys", keys);
      field("columns", columns);
      field("values", values);
    }
  };

  struct Probe {
    Range columns;  // the rectangle's, within the slab unless this is the top level
    Range rows;
    uint64_t label;
    uint64_t level;
    uint64_t slab;
    Range points;
  };

  unsigned slab_bits(uint64_t level) const {
    return kNarrowestBits + kFanBits * static_cast<unsigned>(levels_.size() - 1 - level);
  }

  Level make_level(std::span<const Point> points, uint64_t level, uint64_t columns,
                   uint64_t rows) const;

  [[gnu::always_inline]] void find_points(std::span<Probe> probes) const {
    std::array<std::array<Range, 2>, kAtOnce> buckets;
    for (Probe& probe : probes) {
      const SortedSet& keys = levels_[probe.level].keys;
      const uint64_t base = probe.slab * keys.size();
      probe.points = {base + probe.rows.begin, base + probe.rows.end};
      keys.prefetch_bucket(probe.points.begin);
      keys.prefetch_bucket(probe.points.end);
    }
    for (size_t at = 0; at < probes.size(); ++at) {
      const Level& level = levels_[probes[at].level];
      buckets[at] = {level.keys.bucket(probes[at].points.begin),
                     level.keys.bucket(probes[at].points.end)};
      level.keys.prefetch_rank(buckets[at][0]);
      level.keys.prefetch_rank(buckets[at][1]);
    }
    for (size_t at = 0; at < probes.size(); ++at) {
      const Level& level = levels_[probes[at].level];
      Range& points = probes[at].points;
      points = {level.keys.rank(points.begin, buckets[at][0]),
                std::min(level.keys.rank(points.end, buckets[at][1]), level.keys.size())};
      if (points.empty()) continue;
      level.values.prefetch(points.begin);
      if (!is_inside(probes[at])) level.columns.prefetch(points.begin);
    }
  }

  bool is_inside(const Probe& probe) const {
    return probe.columns.size() >> slab_bits(probe.level) != 0;
  }

  // Adds the probes that replace this one, unless it is quicker to scan its points.
  [[gnu::always_inline]] bool split(const Probe& probe, std::vector<Probe>& probes) const {
    if (probe.points.size() <= kPointsPerProbe || probe.level + 1 == levels_.size() ||
        is_inside(probe))
      return false;
    const auto slabs_at = [&](uint64_t level) {
      return Range{probe.columns.begin >> slab_bits(level),
                   ((probe.columns.end - 1) >> slab_bits(level)) + 1};
    };
    uint64_t level = probe.level + 1;
    while (level + 1 < levels_.size() && slabs_at(level + 1).size() <= 1 << kFanBits) ++level;
    const Range slabs = slabs_at(level);
    if (slabs.size() > 1 << kFanBits) fail_damaged();
    if (probe.points.size() <= kPointsPerProbe * slabs.size()) return false;
    for (uint64_t slab = slabs.begin; slab < slabs.end; ++slab) {
      probes.push_back(
          {overlap(probe.columns, {slab << slab_bits(level), (slab + 1) << slab_bits(level)}),
           probe.level == 0 ? probe.points : probe.rows,
           probe.label,
           level,
           slab,
           {}});
    }
    return true;
  }

  template <class Receive>
  [[gnu::always_inline]] bool scan(const Probe& probe, Receive& receive, Work& work) const {
    constexpr uint64_t kBatch = 128;
    const Level& level = levels_[probe.level];
    const uint64_t least = probe.columns.begin - (probe.slab << slab_bits(probe.level));
    const uint64_t width = probe.columns.size();
    std::array<uint64_t, kBatch> found;
    for (uint64_t first = probe.points.begin; first < probe.points.end; first += kBatch) {
      const auto some = std::span(found).first(std::min(kBatch, probe.points.end - first));
      size_t size = 0;
      if (is_inside(probe)) {
        level.values.copy(first, some);
        size = some.size();
      } else {
        level.columns.copy(first, some);
        for (size_t at = 0; at < some.size(); ++at) {
          const bool is_within = some[at] - least < width;
          some[size] = first + at;
          size += is_within ? 1 : 0;
        }
        for (uint64_t& point : some.first(size)) point = level.values[point];
        work.passed_over += some.size() - size;
      }
      for (const uint64_t value : some.first(size)) {
        if (!receive(value, probe.label)) return false;
      }
    }
    return true;
  }

  std::vector<Level> levels_;
};

}  // namespace calzone
