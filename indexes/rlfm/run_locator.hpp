// The code shared by the locators that sample the suffix array at the boundaries of BWT runs.
//
// Phi maps the position of a row to the position of the row above it. Adjacent rows within a run
// stay adjacent after an LF step. Phi therefore shifts whole intervals of positions, and an
// interval starts only at the position of the first row of a run.
#pragma once

#include "indexes/rlfm/move_table.hpp"
#include "src/engine/fm/extract_starts.hpp"
#include "src/engine/fm/locator.hpp"
#include "src/succinct/bitmap.hpp"
#include "src/succinct/sorted_set.hpp"

namespace calzone {

// Calls visit(row, its position, the position below it) for the last row of each run. Row 0 is
// below the last of all.
template <class Visit>
void for_each_run_end(const SortedRows& sorted, const char* stage, const Job& job, Visit visit) {
  Row above(0, 0);
  sorted.for_each_known(stage, job, [&](uint64_t row, Row here) {
    if (row > 0 && here.symbol() != above.symbol())
      visit(row - 1, above.position(), here.position());
    above = here;
  });
  visit(sorted.size - 1, above.position(), sorted.size - 1);
}

inline SortedSet set_of(const Bitmap& bits, uint64_t universe) {
  SortedSet::Builder set(bits.rank(universe), universe);
  bits.for_each_one({0, universe}, [&](uint64_t value) { set.append(value); });
  return std::move(set).finish();
}

// Returns the bits per member of a SortedSet.
inline uint64_t member_bits(uint64_t members, uint64_t universe) {
  return bits_for(universe / members) + 2 + bits_for(members) / 4 + 1;
}

// Phi by predecessor search, in three dependent misses.
struct PhiSet {
  SortedSet changes;   // where the intervals start
  Packed differences;  // for each, what Phi adds, modulo the width

  // `interval` is the one that holds the position.
  uint64_t above(uint64_t position, uint64_t interval) const {
    return (position + differences[interval]) & low_bits(differences.width());
  }
  uint64_t above(uint64_t position) const {
    return above(position, changes.rank(position + 1) - 1);
  }

  // For up to kMostLanes positions.
  void step_many(std::span<uint64_t> positions) const {
    Lanes<uint64_t> firsts;
    Lanes<uint64_t> ends;
    for (const uint64_t position : positions) changes.prefetch_bucket(position + 1);
    for (size_t at = 0; at < positions.size(); ++at) {
      const Range bucket = changes.bucket(positions[at] + 1);
      changes.prefetch_rank(bucket);
      firsts[at] = bucket.begin;
      ends[at] = bucket.end;
    }
    for (size_t at = 0; at < positions.size(); ++at)
      differences.prefetch(firsts[at] =
                               changes.rank(positions[at] + 1, {firsts[at], ends[at]}) - 1);
    for (size_t at = 0; at < positions.size(); ++at)
      positions[at] = above(positions[at], firsts[at]);
  }

  void fields(Fields& field) {
    field("changes", changes);
    field("differences", differences);
  }
};

// The position of a pattern's last row is `steps` less than that of a row that ends a run.
struct Toehold {
  uint64_t row;
  uint64_t steps;
};

// A backward search that records the range at each step, so that it can find the toehold
// afterwards.
template <Representation Bwt>
class TracedSearch {
 public:
  TracedSearch(const BackwardSearch<Bwt>& search, CpuLevel cpu, Bytes pattern)
      : search_(search), cpu_(cpu), pattern_(pattern), trail_(pattern.size() + 1) {
    trail_.back() = search.all_rows();
    rows_ = with_cpu(cpu, [&] {
      return search.find(pattern, [&](Rows rows, size_t left) { trail_[left] = rows; });
    });
  }

  Rows rows() const { return rows_; }

  // Traces the last row of the result back through the search. At each step it came from the last
  // row of the previous range, unless that row had another byte. In that case it came from the end
  // of a run, which is the toehold. The last row of the BWT also ends a run.
  Toehold toehold() {
    for (size_t at = 0; at < pattern_.size(); ++at) {
      // The table of short strings has skipped some steps.
      for (size_t left = pattern_.size(); trail_[at + 1].empty() && left-- > at + 1;)
        trail_[left] = extend(trail_[left + 1], left);
      const Rows from = trail_[at + 1];
      if (from.size() == trail_[at].size()) continue;
      const auto goes_on = [&](uint64_t row) { return !extend({row, from.end}, at).empty(); };
      if (goes_on(from.end - 1)) continue;
      // The row is most often near the end.
      uint64_t back = 1;
      while (2 * back < from.size() && !goes_on(from.end - 2 * back)) back *= 2;
      const uint64_t first = from.end - std::min(2 * back, from.size());
      return {partition_index(first + 1, Range{first + 1, from.end - back}.size(), goes_on) - 1,
              at + 1};
    }
    return {trail_.back().end - 1, pattern_.size()};
  }

 private:
  Rows extend(Rows rows, size_t at) const {
    return with_cpu(cpu_,
                    [&] { return search_.within_text(search_.bwt().extend(rows, pattern_[at])); });
  }

  const BackwardSearch<Bwt>& search_;
  CpuLevel cpu_;
  Bytes pattern_;
  std::vector<Rows> trail_;  // the rows of the pattern from each byte on
  Rows rows_;
};

// What a sampler is given to report.
struct TracedRows {
  Rows rows;
  std::function<Toehold()> toehold;
  // Takes up to kMostLanes rows one step back through the text.
  std::function<void(std::span<uint64_t> rows)> step_back;
  CpuLevel cpu;
  const MoveTable* runs = nullptr;  // with layout=move
};

// Reports the rows in pieces from last to first, because each piece starts from the position below
// it. fill(piece, below, out) writes a piece's positions. `below` is the position of the row below
// the piece, and is empty for the first piece.
template <class Fill>
void report_upwards(Rows rows, CpuLevel cpu, Hits& hits, Fill fill) {
  std::optional<uint64_t> below;
  while (!rows.empty()) {
    const std::span<uint64_t> out = hits.room(rows.size());
    if (out.empty()) return;
    with_cpu(cpu, [&] { fill(Rows{rows.end - out.size(), rows.end}, below, out); });
    rows.end -= out.size();
    below = out[0];
    hits.filled(out);
  }
}

// A locator for FmEngine. `Sampler` has Sampler(sorted, build), memory_needed(build), report(found,
// hits), options(), fields(field), kNeedsAllRows and kNeedsMoveTable. If that is set, it also has
// finish(table, job) and report_directly.
template <class Sampler>
class RunLocator {
 public:
  static constexpr LocatorOffers kOffers = {.works_without_samples = true, .builds_streamed = true};

  explicit RunLocator(Basics /*basics*/) {}

  void take(const SuffixArray& suffixes, const Build& build) {
    samples_ = Sampler(SortedRows::of(suffixes, build.text.bytes()), build);
    starts_ = ExtractStarts(suffixes, build.basics.sample_rate, build.job);
  }

  Symbols take_streamed(const Build& build) {
    return build.text
        .rows_with_run_ends(Sampler::kNeedsAllRows ? 1 : build.basics.sample_rate, build.job)
        .spool_symbols(build.job, [&](const SortedRows& rows) {
          const auto sample = [&](const Job& /*half*/) { samples_ = Sampler(rows, build); };
          const auto start = [&](const Job& job) {
            starts_ = ExtractStarts(rows, build.basics.sample_rate, job);
          };
          if (rows.scan_known) return build.job.side_by_side(sample, "sampling", start);
          sample(build.job);
          start(build.job);
        });
  }

  template <Representation Bwt>
  void finish(const Build& build, const Bwt& bwt) {
    if constexpr (Sampler::kNeedsMoveTable) samples_.finish(bwt.table(), build.job);
  }

  // The samples themselves are not known before the sort, and the sampler checks that they fit.
  static MemoryNeed memory_needed(const Build& build) {
    const auto [length, rate] = build.basics;
    const uint64_t starts = rate == 0 ? 0 : Packed::bytes_for(length / rate + 1, bits_for(length));
    return MemoryNeed{.shared = starts} + Sampler::memory_needed(build);
  }

  const ExtractStarts& starts() const { return starts_; }

  template <Representation Bwt>
  void stream(const BackwardSearch<Bwt>& search, CpuLevel cpu, Bytes pattern, Hits& hits) const {
    if constexpr (Sampler::kNeedsMoveTable) {
      if (samples_.report_directly(search, cpu, pattern, hits)) return;
    }
    TracedSearch traced(search, cpu, pattern);
    if (traced.rows().empty()) return;
    const auto step = [&](std::span<uint64_t> rows) {
      for (uint64_t& row : rows) row = place_of(search.bwt(), row);
      step_many(search.bwt(), rows);
      for (uint64_t& row : rows) row = row_at(search.bwt(), place_in(row));
    };
    TracedRows found = {traced.rows(), [&] { return traced.toehold(); }, step, cpu};
    if constexpr (Bwt::kOffers.has_places) found.runs = &search.bwt().table();
    samples_.report(found, hits);
  }

  std::string options() const { return " sampling=runs" + samples_.options(); }

  void fields(Fields& field) {
    field.needed_for(Use::kLocate);
    samples_.fields(field);
    field("starts", starts_);
  }

 private:
  Sampler samples_;
  ExtractStarts starts_;
};

}  // namespace calzone
