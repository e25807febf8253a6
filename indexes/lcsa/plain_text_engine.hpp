// lcsa with text=plain. It stores the plain text, and the compressed array in place of a suffix
// array. A search is a binary search over the samples, and then over the decoded rows between two
// samples.
#pragma once

#include <array>

#include "indexes/lcsa/compressed_positions.hpp"
#include "src/engine/bisection.hpp"

namespace calzone {

class PlainTextEngine final : public BisectingEngine {
 public:
  explicit PlainTextEngine(Basics basics) : BisectingEngine(basics) {}

  explicit PlainTextEngine(const Build& build) : BisectingEngine(build.basics) {
    if (build.text.is_streamed()) {
      positions_.take(build.text.sorted_rows(1, build.job), build);
      positions_.finish(build);
      build.text.hold(build.job);
      bisection() = Bisection(build.text, build.job);
    } else {
      bisection() = Bisection(build.text, build.job);
      positions_.take(build.text.take_suffixes(build.job), build);
      positions_.finish(build);
    }
    bisection().take_keys(
        kRowsPerKey, [&](uint64_t row) { return positions_.samples()[row / kStep]; }, build.job);
  }

  static MemoryNeed memory_needed(const Build& build) {
    return CompressedPositions::memory_needed(build) + MemoryNeed{.shared = build.basics.length};
  }

  std::string options() const override { return concat(" text=plain", positions_.options()); }

  void fields(Fields& field) override {
    BisectingEngine::fields(field);
    field("positions", positions_);
  }

 private:
  static constexpr uint64_t kStep = CompressedPositions::kSampleRows;
  static constexpr uint64_t kRowsPerKey = 8 * kStep;

  // The rows between two samples, for each bound.
  struct Windows {
    RowBounds rows;
    std::array<std::array<uint64_t, kStep>, 2> positions;

    void prefetch(uint64_t /*row*/) const {}
    uint64_t operator[](uint64_t row) const {
      const size_t which = row - rows[0].begin < rows[0].size() ? 0 : 1;
      return positions[which][(row - rows[which].begin) % kStep];
    }
  };

  Range find(Bytes pattern) const override {
    Windows windows{bisection().narrow_by_keys(pattern), {}};
    const auto samples_in = [](Range rows) {
      return Range{divide_up(rows.begin, kStep), divide_up(rows.end, kStep)};
    };
    const Range samples = bisection().narrow(
        pattern, {samples_in(windows.rows[0]), samples_in(windows.rows[1])}, positions_.samples());
    for (size_t which = 0; which < 2; ++which) {
      const uint64_t sample_row = (which == 0 ? samples.begin : samples.end) * kStep;
      Range& rows = windows.rows[which];
      rows = {std::max(rows.begin, sample_row - std::min(sample_row, kStep - 1)),
              std::min(rows.end, sample_row)};
      if (which == 0 || rows != windows.rows[0])
        locate_rows(rows.begin, std::span(windows.positions[which]).first(rows.size()));
    }
    return bisection().narrow(pattern, windows.rows, windows);
  }

  void locate_rows(uint64_t first_row, std::span<uint64_t> out) const override {
    positions_.copy(first_row, out, cpu());
  }

  CompressedPositions positions_;
};

}  // namespace calzone
