// Locating from samples at run boundaries: the r-index of Gagie, Navarro and Prezza (2020). It
// takes about 72 bits a run, and three dependent misses an occurrence.
//
// The position of each run's last row is at hand. The position of the row above any row follows
// from its own: within a run, neighbouring rows stay neighbours as they step back through the text,
// so the difference between their positions changes only at the positions of rows that start a run.
#pragma once

#include <string>
#include <vector>

#include "src/backend/backend.hpp"
#include "src/fm/backward_search.hpp"
#include "src/fm/extract_starts.hpp"
#include "src/succinct/sorted_set.hpp"

namespace calzone {

class RunLocator {
 public:
  static constexpr bool kNeedsSamples = false;

  explicit RunLocator(Basics /*basics*/) {}

  void take(const SuffixArray& suffixes, const Build& build);
  Symbols stream(const Build& build);
  void finish(const Build& /*build*/) {}

  // The samples themselves are not known before the sort, and `stream` checks that they fit.
  static MemoryNeed need(const Build& build);

  const ExtractStarts& starts() const { return starts_; }

  template <Representation Bwt>
  void locate(const BackwardSearch<Bwt>& search, CpuLevel cpu, Bytes pattern, Hits& hits) const {
    const auto extend = [&](Rows rows, uint8_t byte) {
      return with_cpu(cpu, [&] { return search.within_text(search.bwt().extend(rows, byte)); });
    };
    // before[i] is the rows to which pattern[i] was put.
    std::vector<Rows> before(pattern.size());
    Rows rows = search.all_rows();
    for (size_t at = pattern.size(); at-- > 0 && !rows.empty();)
      rows = extend(before[at] = rows, pattern[at]);
    if (rows.empty()) return;

    // The last row came from the last row at each step, back to one at which that had another byte.
    // There it came from the end of a run. The last row of all ends a run too.
    size_t steps = 0;
    uint64_t source = 0;
    do {
      const Rows from = before[steps];
      const auto goes_on = [&](uint64_t row) {
        return !extend({row, from.end}, pattern[steps]).empty();
      };
      source = from.end - 1;
      const bool ends_run = !goes_on(source);
      if (ends_run) source = partition_index(from.begin + 1, from.size() - 1, goes_on) - 1;
      steps += 1;
      if (ends_run) break;
    } while (steps < pattern.size());
    report(rows, end_position(run_ends_.rank(source)) - steps, cpu, hits);
  }

  std::string options() const { return " sampling=runs"; }

  void fields(Fields& field);

 private:
  void sample_runs(const SortedRows& sorted, const Job& job);
  void report(Rows rows, uint64_t last_position, CpuLevel cpu, Hits& hits) const;
  void fill(Rows rows, uint64_t last_position, std::span<uint64_t> out) const;

  // The position of the row above, from the last change at or before `position`.
  uint64_t above(uint64_t position, uint64_t changes) const {
    return (position + differences_[changes - 1]) & low_bits(differences_.width());
  }

  // The row below the last is row 0, whose position is the last of the changes.
  uint64_t end_position(uint64_t run) const {
    const uint64_t change = changes_below_[run];
    return above(changes_.select(change), change + 1);
  }

  SortedSet run_ends_;    // rows
  Packed changes_below_;  // for each, the index in `changes_` of the row below it
  SortedSet changes_;     // the positions of the rows that start runs
  Packed differences_;    // at each, the position above less its own, modulo the width
  ExtractStarts starts_;
};

}  // namespace calzone
