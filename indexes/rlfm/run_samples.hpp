// The r-index of Gagie, Navarro and Prezza (2020), which has a sample at every BWT run. A sample
// gives the position of the run's last row, and Phi gives the positions of the rows above it.
#pragma once

#include "indexes/rlfm/move_bwt.hpp"
#include "indexes/rlfm/run_locator.hpp"

namespace calzone {

class RunSamples {
 public:
  static constexpr bool kNeedsAllRows = false;
  static constexpr bool kNeedsMoveTable = false;

  RunSamples() = default;
  RunSamples(const SortedRows& sorted, const Build& build);

  static MemoryNeed memory_needed(const Build& build);

  void report(const TracedRows& found, Hits& hits) const;

  std::string options() const { return {}; }
  void fields(Fields& field);

 private:
  friend class MoveSamples;

  uint64_t end_of_run(uint64_t run) const;
  void fill(Rows rows, uint64_t last, std::span<uint64_t> out) const;

  SortedSet run_ends_;    // rows
  Packed changes_below_;  // for each, the interval of Phi that starts at the row below it
  PhiSet phi_;
};

// RunSamples for layout=move. Phi is also a move table, and costs one cache miss per occurrence.
class MoveSamples {
 public:
  static constexpr bool kNeedsAllRows = false;
  static constexpr bool kNeedsMoveTable = true;

  MoveSamples() = default;
  MoveSamples(const SortedRows& sorted, const Build& build) : taken_(sorted, build) {}
  // `runs` is the table of the LF mapping.
  void finish(const MoveTable& runs, const Job& job);

  static MemoryNeed memory_needed(const Build& build);

  void report(const TracedRows& found, Hits& hits) const;
  // Finds the toehold during the search, so that its cache misses overlap those of the later steps.
  // Returns false, and reports nothing, if no step has met one.
  bool report_directly(const BackwardSearch<MoveBwt>& search, CpuLevel cpu, Bytes pattern,
                       Hits& hits) const;

  std::string options() const { return {}; }
  void fields(Fields& field);

 private:
  class NearToehold;

  // These accept and return places of Phi. `last` is that of the last row, which is in `run`.
  uint64_t end_of_run(uint64_t run) const {
    return phi_.jump(MoveTable::place(below_[run] - 1, 0));
  }
  void fill(const MoveTable& runs, Rows rows, uint64_t run, uint64_t last,
            std::span<uint64_t> out) const;
  void report_from(const MoveTable& runs, Rows rows, uint64_t run, uint64_t last, CpuLevel cpu,
                   Hits& hits) const;

  RunSamples taken_;  // during the build
  MoveTable phi_;
  // For each interval of LF, one more than the interval of Phi that starts at the row below it. It
  // is 0 where the run goes on.
  Packed below_;
};

}  // namespace calzone
