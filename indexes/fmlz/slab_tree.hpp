// A range tree (Bentley, 1979) with eight children per node. It reports the points in a rectangle
// in O(log log n) time, plus constant time per point. Each point has a value. No two points share a
// column or a row.
//
// Each level stores all the points, cut into slabs of columns and sorted by row within each slab. A
// probe uses two ranks to find one slab's points within a range of rows. A query probes the top
// level, and then the lowest level at which the rectangle meets at most eight slabs. All the points
// of the inner slabs are reported. Each of the two outer slabs is bounded on one side only, so
// range minima over blocks of its columns lead to the blocks that have a point to report.
#pragma once

#include "indexes/fmlz/block_minima.hpp"
#include "indexes/fmlz/crowded_buckets.hpp"
#include "indexes/fmlz/grid.hpp"
#include "src/base/error.hpp"
#include "src/base/lazy.hpp"
#include "src/base/uint40.hpp"

namespace calzone {

class SlabTree {
 public:
  struct Point {
    Uint40 row;
    Uint40 column;
    uint64_t value;
  };

  SlabTree() = default;
  // It sorts the points.
  SlabTree(std::span<Point> points, uint64_t columns, uint64_t rows, const Job& job);

  // Calls receive(value, label of the rectangle) for each point, until that returns false.
  template <class Receive>
  [[gnu::always_inline]] void report(std::span<const Grid::Rectangle> rectangles,
                                     Receive receive) const {
    const std::span<const Shortcuts> shortcuts = all_shortcuts();
    std::vector<Probe> probes;
    probes.reserve(2 * kAtOnce + rectangles.size());
    for (const Grid::Rectangle& one : rectangles) {
      if (!one.columns.empty() && !one.rows.empty())
        probes.push_back({one.columns, one.rows, one.label, 0, 0, {}});
    }
    for (size_t first = 0, end = 0; first < probes.size(); first = end) {
      end = std::min(first + kAtOnce, probes.size());
      find_points(std::span(probes).subspan(first, end - first), shortcuts);
      for (size_t at = first; at < end; ++at) {
        const Probe probe = probes[at];
        if (!split(probe, probes) && !list(probe, shortcuts[probe.level], receive)) return;
      }
    }
  }

  void fields(Fields& field);

 private:
  static constexpr unsigned kFanBits = 3;
  static constexpr unsigned kNarrowestBits = 10;
  static constexpr size_t kAtOnce = 48;
  static constexpr uint64_t kBatch = 128;
  static constexpr uint64_t kMostLevels = 12;
  static constexpr uint64_t kBlock = BlockMinima::kBlock;
  // A probe, or a range minimum, takes about as long as passing over this many points.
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

  // What bounds the work on one level. The top level needs no minima.
  struct Shortcuts {
    CrowdedBuckets crowded;
    // The distances of the points from the left edge of their slab, and from the right edge.
    std::array<BlockMinima, 2> from_edge;

    void fields(Fields& field) {
      field("crowded", crowded);
      field("left", from_edge[0]);
      field("right", from_edge[1]);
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

  Level make_level(std::span<const Point> points, uint64_t level, uint64_t columns, uint64_t rows,
                   uint64_t largest) const;
  Shortcuts make_shortcuts(uint64_t level) const;
  std::span<const Shortcuts> all_shortcuts() const;

  [[gnu::always_inline]] void find_points(std::span<Probe> probes,
                                          std::span<const Shortcuts> shortcuts) const {
    std::array<std::array<Range, 2>, kAtOnce> buckets;
    for (Probe& probe : probes) {
      const SortedSet& keys = levels_[probe.level].keys;
      const uint64_t base = probe.slab * keys.size();
      probe.points = {base + probe.rows.begin, base + probe.rows.end};
      keys.prefetch_bucket(probe.points.begin);
      keys.prefetch_bucket(probe.points.end);
    }
    for (size_t at = 0; at < probes.size(); ++at) {
      const SortedSet& keys = levels_[probes[at].level].keys;
      const auto bucket_of = [&](uint64_t key) {
        const Range bucket = shortcuts[probes[at].level].crowded.narrow(key, keys.bucket(key));
        keys.prefetch_rank(bucket);
        return bucket;
      };
      buckets[at] = {bucket_of(probes[at].points.begin), bucket_of(probes[at].points.end)};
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

  // Replaces a probe of the top level by probes of its slabs, unless it is quicker to scan its
  // points.
  [[gnu::always_inline]] bool split(const Probe& probe, std::vector<Probe>& probes) const {
    if (probe.level > 0 || probe.points.size() <= kPointsPerProbe || levels_.size() == 1)
      return false;
    const auto slabs_at = [&](uint64_t level) {
      return Range{probe.columns.begin >> slab_bits(level),
                   ((probe.columns.end - 1) >> slab_bits(level)) + 1};
    };
    // The slabs of this level are the narrowest that are wider than the rectangle.
    const uint64_t above_lowest = divide_up(
        std::max(bits_for(probe.columns.size()), kNarrowestBits) - kNarrowestBits, kFanBits);
    uint64_t level = levels_.size() - 1 - std::min(above_lowest, levels_.size() - 2);
    if (level + 1 < levels_.size() && slabs_at(level + 1).size() <= 1 << kFanBits) ++level;
    const Range slabs = slabs_at(level);
    if (slabs.size() > 1 << kFanBits) fail_damaged();
    if (probe.points.size() <= kPointsPerProbe * slabs.size()) return false;
    for (uint64_t slab = slabs.begin; slab < slabs.end; ++slab) {
      probes.push_back(
          {overlap(probe.columns, {slab << slab_bits(level), (slab + 1) << slab_bits(level)}),
           probe.points,
           probe.label,
           level,
           slab,
           {}});
    }
    return true;
  }

  // Scanning goes on while it finds enough points to pay for itself. Otherwise a range minimum
  // either ends the range, or splits it at a block that has a point.
  template <class Receive>
  [[gnu::always_inline]] bool list(const Probe& probe, const Shortcuts& shortcuts,
                                   Receive& receive) const {
    constexpr uint64_t kPassedPerPoint = 32;
    const uint64_t edges = low_bits(slab_bits(probe.level));
    const bool is_at_left = (probe.columns.begin & edges) == 0;
    // A probe with no single open side has few points, or reports all.
    const bool may_skip = probe.level > 0 && is_at_left != ((probe.columns.end & edges) == 0);
    std::vector<Range> waiting;
    for (Range rest = probe.points;;) {
      for (uint64_t credit = 4 * kPointsPerProbe; !rest.empty() && (credit > 0 || !may_skip);) {
        const uint64_t end = std::min(rest.end, (rest.begin + kBatch) / kBlock * kBlock);
        const Range some = {std::exchange(rest.begin, end), end};
        const std::optional<uint64_t> found = scan(probe, some, receive);
        if (!found) return false;
        credit += kPassedPerPoint * *found;
        credit -= std::min(credit, some.size());
      }
      const BlockMinima& from_edge = shortcuts.from_edge[is_at_left ? 0 : 1];
      while (rest.empty() || !skip_to_point(probe, from_edge, rest, waiting)) {
        if (waiting.empty()) return true;
        rest = waiting.back();
        waiting.pop_back();
      }
    }
  }

  // `rest` starts a block. Moves its start to a block that has a point within the probe's columns,
  // and adds the points before that to `waiting`. Returns false if there is no such block. In the
  // probe's last block, that point may lie past the rows.
  static bool skip_to_point(const Probe& probe, const BlockMinima& from_edge, Range& rest,
                            std::vector<Range>& waiting) {
    const Range blocks = {rest.begin / kBlock, divide_up(rest.end, kBlock)};
    const auto [distance, block] = from_edge.least(blocks);
    if (distance >= probe.columns.size()) return false;
    if (block - blocks.begin >= blocks.size()) fail_damaged();
    waiting.push_back({std::exchange(rest.begin, block * kBlock), block * kBlock});
    return true;
  }

  // Reports those of up to kBatch points that lie within the probe's columns, and returns their
  // number. Returns nothing if the receiver stops.
  template <class Receive>
  [[gnu::always_inline]] std::optional<uint64_t> scan(const Probe& probe, Range points,
                                                      Receive& receive) const {
    const Level& level = levels_[probe.level];
    std::array<uint64_t, kBatch> found;
    std::span<uint64_t> some = std::span(found).first(points.size());
    if (is_inside(probe)) {
      level.values.copy(points.begin, some);
    } else {
      const uint64_t least = probe.columns.begin - (probe.slab << slab_bits(probe.level));
      const uint64_t width = probe.columns.size();
      size_t size = 0;
      level.columns.copy(points.begin, some);
      for (size_t at = 0; at < some.size(); ++at) {
        const bool is_within = some[at] - least < width;
        some[size] = points.begin + at;
        size += is_within ? 1 : 0;
      }
      some = some.first(size);
      const Packed::Reader values = level.values.reader();
      for (uint64_t& point : some) point = values[point];
    }
    for (const uint64_t value : some) {
      if (!receive(value, probe.label)) return std::nullopt;
    }
    return some.size();
  }

  std::vector<Level> levels_;
  // A file of format version 2 has no shortcuts, so they are computed at first use.
  std::vector<Shortcuts> shortcuts_;
  std::unique_ptr<Lazy<std::vector<Shortcuts>>> computed_;
};

}  // namespace calzone
