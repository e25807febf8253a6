// A set of points, each with a column and a row, that supports range reporting by rectangle.
//
// The columns are cut into slabs, and each slab's points are sorted by row. Two ranks and a scan
// therefore find a slab's points within a range of rows. Only the two slabs at the sides of a
// rectangle contain points that must be filtered out. The cache misses of all the ranks of a query
// overlap.
#pragma once

#include <array>
#include <span>

#include "src/base/job.hpp"
#include "src/succinct/sorted_set.hpp"

namespace calzone {

class Grid {
 public:
  class Builder;

  static constexpr size_t kBatch = 128;

  struct Rectangle {
    Range columns;
    Range rows;
    uint64_t label;
  };

  struct Found {
    size_t size = 0;
    std::array<uint64_t, kBatch> points;  // for `value`
    std::array<uint64_t, kBatch> columns;
    std::array<uint64_t, kBatch> labels;  // of their rectangles
  };

  uint64_t value(uint64_t point) const { return values_[point]; }

  // Estimates the time of a query for the rectangle, in units of the time to scan one point.
  double cost(const Rectangle& rectangle) const {
    constexpr double kPointsPerProbe = 80;
    const uint64_t slabs = (rectangle.columns.size() >> slab_bits_) + 1;
    const uint64_t in_slab = std::min(keys_.size(), uint64_t{1} << slab_bits_);
    const double share = static_cast<double>(rectangle.rows.size()) / static_cast<double>(rows_);
    return static_cast<double>(slabs) * (kPointsPerProbe + share * static_cast<double>(in_slab));
  }

  // Calls receive(found) with batches of the points in the rectangles. If that returns false, stops
  // and returns false.
  template <class Receive>
  [[gnu::always_inline]] bool report(std::span<const Rectangle> rectangles, Receive receive) const {
    std::array<Probe, kProbes> probes;
    size_t waiting = 0;
    Found found;
    for (const Rectangle& rectangle : rectangles) {
      if (rectangle.columns.empty() || rectangle.rows.empty()) continue;
      for (uint64_t slab = rectangle.columns.begin >> slab_bits_;
           slab <= (rectangle.columns.end - 1) >> slab_bits_; ++slab) {
        probes[waiting++] = {
            &rectangle,
            slab,
            {slab * rows_ + rectangle.rows.begin, slab * rows_ + rectangle.rows.end},
            {}};
        if (waiting == kProbes &&
            !scan(std::span(probes).first(std::exchange(waiting, 0)), found, receive))
          return false;
      }
    }
    return scan(std::span(probes).first(waiting), found, receive) && receive(found);
  }

  void fields(Fields& field) {
    field("slab_bits", slab_bits_);
    field("rows", rows_);
    field("keys", keys_);
    field("columns", columns_);
    field("values", values_);
    field.require(slab_bits_ < 64, "slab_bits");
  }

 private:
  static constexpr size_t kProbes = 64;

  struct Probe {
    const Rectangle* rectangle;
    uint64_t slab;
    Range span;  // of keys, and then of points
    std::array<Range, 2> buckets;
  };

  template <class Receive>
  [[gnu::always_inline]] bool scan(std::span<Probe> probes, Found& found, Receive& receive) const {
    for (const Probe& probe : probes) {
      keys_.prefetch_bucket(probe.span.begin);
      keys_.prefetch_bucket(probe.span.end);
    }
    for (Probe& probe : probes)
      probe.buckets = {keys_.bucket(probe.span.begin), keys_.bucket(probe.span.end)};
    for (const Probe& probe : probes) {
      keys_.prefetch_rank(probe.buckets[0]);
      keys_.prefetch_rank(probe.buckets[1]);
      columns_.prefetch(probe.buckets[0].begin);
    }
    const Packed::Reader in_slab = columns_.reader();
    for (const Probe& probe : probes) {
      const uint64_t end = std::min(keys_.rank(probe.span.end, probe.buckets[1]), keys_.size());
      const Range columns = probe.rectangle->columns;
      const uint64_t label = probe.rectangle->label;
      const uint64_t first_column = probe.slab << slab_bits_;
      size_t size = found.size;
      for (uint64_t point = keys_.rank(probe.span.begin, probe.buckets[0]); point < end; ++point) {
        const uint64_t column = first_column + in_slab[point];
        found.points[size] = point;
        found.columns[size] = column;
        found.labels[size] = label;
        size += column - columns.begin < columns.end - columns.begin ? 1 : 0;
        if (size < kBatch) continue;
        found.size = std::exchange(size, 0);
        if (!receive(found)) return false;
      }
      found.size = size;
    }
    return true;
  }

  uint64_t slab_bits_ = 0;
  uint64_t rows_ = 0;
  SortedSet keys_;  // slab * rows + row
  Packed columns_;  // within the slab
  Packed values_;   // empty if all are 0
};

class Grid::Builder {
 public:
  static constexpr unsigned kMostSlabBits = 19;

  // For up to `most_points` points, no two in one row of a slab. A value has under 45 bits, and
  // is 0 if the slabs are wider than kMostSlabBits.
  Builder(uint64_t most_points, uint64_t columns, uint64_t rows, unsigned slab_bits)
      : points_(most_points),
        slabs_((columns >> slab_bits) + 1),
        rows_(rows),
        slab_bits_(slab_bits) {}

  void add(uint64_t column, uint64_t row, uint64_t value) {
    points_[size_++] = {(column >> slab_bits_) * rows_ + row,
                        value << slab_bits_ | (column & low_bits(slab_bits_))};
    largest_ = std::max(largest_, value);
  }

  Grid finish(const Job& job) &&;

 private:
  struct Point {
    uint64_t key;
    uint64_t rest;
  };

  Buffer<Point> points_;
  uint64_t size_ = 0;
  uint64_t slabs_;
  uint64_t rows_;
  unsigned slab_bits_;
  uint64_t largest_ = 0;
};

}  // namespace calzone
