#include "indexes/rlfm/run_samples.hpp"

namespace calzone {
namespace {

// Each run needs two packed numbers and two members of sorted sets.
uint64_t memory_for_runs(uint64_t runs, uint64_t rows) {
  return runs * (bits_for(runs) + bits_for(rows) + 2 * member_bits(runs, rows)) / 8;
}

constexpr size_t kRunChains = 48;

}  // namespace

MemoryNeed RunSamples::memory_needed(const Build& build) {
  constexpr uint64_t kBitmapShare = 6;
  const uint64_t length = build.basics.length;
  return {.shared = length / kBitmapShare,
          .extra_if_in_memory = memory_for_runs(length + 1, length + 1)};
}

RunSamples::RunSamples(const SortedRows& sorted, const Build& build) {
  const Job& job = build.job;
  const uint64_t rows = sorted.size;
  Bitmap::Builder change_marks(rows);
  auto marking = batches_of<uint64_t>([&](std::span<const uint64_t> some) {
    for (const uint64_t below : some) change_marks.set(below);
  });
  for_each_run_end(
      sorted, "finding runs", job,
      [&](uint64_t /*row*/, uint64_t /*position*/, uint64_t below) { marking.add(below); });
  marking.flush();
  const Bitmap changes = std::move(change_marks).finish();
  const uint64_t runs = changes.rank(rows);
  job.claim(memory_for_runs(runs, rows), concat("sampling ", runs, " BWT runs"),
            MoveTable::memory_for_all(build.options, runs, rows));

  const uint64_t mask = low_bits(bits_for(rows));
  PackedBuilder changes_below(runs, runs - 1);
  PackedBuilder differences(runs, mask);
  SortedSet::Builder end_rows(runs, rows);
  uint64_t run = 0;
  using End = std::array<uint64_t, 2>;  // the position below it, and Phi's difference there
  auto run_ends = batches_of<End>([&](std::span<End> some) {
    with_cpu(job.cpu(), [&] {
      for (const End& end : some) changes.prefetch(end[0]);
      for (End& end : some) differences.prefetch(end[0] = changes.rank(end[0]));
      for (const auto [change, difference] : some) {
        changes_below.set(run++, change);
        differences.set(change, difference);
      }
    });
  });
  for_each_run_end(sorted, "sampling runs", job,
                   [&](uint64_t row, uint64_t position, uint64_t below) {
                     end_rows.append(row);
                     run_ends.add({below, (position - below) & mask});
                   });
  run_ends.flush();
  run_ends_ = std::move(end_rows).finish();
  changes_below_ = std::move(changes_below).finish();
  phi_ = {set_of(changes, rows), std::move(differences).finish()};
}

// The row below the last is row 0, whose position starts the last interval.
uint64_t RunSamples::end_of_run(uint64_t run) const {
  const uint64_t interval = changes_below_[run];
  return phi_.above(phi_.changes.select(interval), interval);
}

// Each run gives a chain of positions upwards from its end. The chains advance together.
void RunSamples::fill(Rows rows, uint64_t last, std::span<uint64_t> out) const {
  std::array<uint64_t, kRunChains> positions;
  std::array<Range, kRunChains> gaps;  // in `out`: each chain's row and those above it
  size_t active = 0;
  uint64_t run = run_ends_.rank(rows.end - 1);
  const uint64_t first_run = rows.size() == 1 ? run : run_ends_.rank(rows.begin);
  for (uint64_t unclaimed = out.size(); unclaimed > 0 || active > 0;) {
    for (; unclaimed > 0 && active < kRunChains; unclaimed = gaps[active++].begin) {
      positions[active] = unclaimed == out.size() ? last : end_of_run(run);
      const uint64_t top = run > first_run ? run_ends_.select(--run, rows) + 1 - rows.begin : 0;
      gaps[active] = {std::min(top, unclaimed - 1), unclaimed};
    }
    for (size_t at = active; at-- > 0;) {
      out[--gaps[at].end] = positions[at];
      if (!gaps[at].empty()) continue;
      gaps[at] = gaps[--active];
      positions[at] = positions[active];
    }
    phi_.step_many(std::span(positions).first(active));
  }
}

void RunSamples::report(const TracedRows& found, Hits& hits) const {
  const Toehold toehold = found.toehold();
  const uint64_t last = end_of_run(run_ends_.rank(toehold.row)) - toehold.steps;
  report_upwards(found.rows, found.cpu, hits,
                 [&](Rows rows, std::optional<uint64_t> below, std::span<uint64_t> out) {
                   fill(rows, below ? phi_.above(*below) : last, out);
                 });
}

void RunSamples::fields(Fields& field) {
  field("run_ends", run_ends_);
  field("changes_below", changes_below_);
  phi_.fields(field);
}

MemoryNeed MoveSamples::memory_needed(const Build& build) {
  const uint64_t rows = build.basics.length + 1;
  return RunSamples::memory_needed(build) +
         MemoryNeed{.extra_if_in_memory = MoveTable::memory_to_build(rows, rows)};
}

void MoveSamples::finish(const MoveTable& runs, const Job& job) {
  RunSamples taken = std::exchange(taken_, {});
  const uint64_t size = runs.value_at(MoveTable::place(runs.intervals(), 0));
  const uint64_t count = taken.run_ends_.size();
  job.claim(MoveTable::memory_to_build(count, size),
            concat("the move table that locates in ", count, " BWT runs"),
            MoveTable::memory_to_build(count, size));
  PackedBuilder starts(count, size);
  PackedBuilder targets(count, size);
  taken.phi_.changes.for_each([&](uint64_t interval, uint64_t start) {
    starts.set(interval, start);
    targets.set(interval, taken.phi_.above(start, interval));
  });
  taken.phi_ = {};
  MoveTable::Intervals intervals = {size, std::move(starts).finish(), std::move(targets).finish()};
  phi_ = MoveTable(intervals, job);
  intervals.targets = {};

  // The table has split some intervals. This is the number of the first piece of each.
  PackedBuilder first_pieces(count, phi_.intervals());
  for (uint64_t interval = 0, piece = 0; interval < count; ++interval) {
    while (phi_.value_at(MoveTable::place(piece, 0)) < intervals.starts[interval]) ++piece;
    first_pieces.set(interval, piece);
  }
  intervals.starts = {};

  PackedBuilder below(runs.intervals(), phi_.intervals());
  uint64_t own = 0;
  taken.run_ends_.for_each([&](uint64_t run, uint64_t last_row) {
    while (runs.value_at(MoveTable::place(own + 1, 0)) <= last_row) ++own;
    first_pieces.prefetch(taken.changes_below_[std::min(run + kFetchedAhead, count - 1)]);
    below.set(own, first_pieces[taken.changes_below_[run]] + 1);
  });
  below_ = std::move(below).finish();
}

// As RunSamples::fill.
void MoveSamples::fill(const MoveTable& runs, Rows rows, uint64_t run, uint64_t last,
                       std::span<uint64_t> out) const {
  struct Chain {
    uint64_t place;
    Range gap;
  };
  std::array<Chain, kRunChains> chains;
  size_t active = 0;
  for (uint64_t unclaimed = out.size(); unclaimed > 0 || active > 0;) {
    for (; unclaimed > 0 && active < kRunChains; unclaimed = chains[active++].gap.begin) {
      const uint64_t place = unclaimed == out.size() ? last : end_of_run(run);
      phi_.prefetch(place);
      uint64_t top = 0;
      do {
        top = std::max(runs.value_at(MoveTable::place(run, 0)), rows.begin) - rows.begin;
      } while (top > 0 && run > 0 && below_[--run] == 0);
      chains[active] = {place, {std::min(top, unclaimed - 1), unclaimed}};
    }
    for (size_t at = active; at-- > 0;) {
      Chain& chain = chains[at];
      const uint64_t place = chain.place;
      const uint64_t end = --chain.gap.end;
      const uint64_t position = phi_.value_at(place);
      if (end > chain.gap.begin) {
        phi_.prefetch(chain.place = phi_.jump(phi_.settle(place)));
      } else {
        chain = chains[--active];
      }
      out[end] = position;
    }
  }
}

void MoveSamples::report_from(const MoveTable& runs, Rows rows, uint64_t run, uint64_t last,
                              CpuLevel cpu, Hits& hits) const {
  report_upwards(rows, cpu, hits,
                 [&](Rows piece, std::optional<uint64_t> below, std::span<uint64_t> out) {
                   if (!below) return fill(runs, piece, run, last, out);
                   fill(runs, piece, MoveTable::interval_of(runs.place_of(piece.end - 1)),
                        phi_.jump(phi_.place_of(*below)), out);
                 });
}

void MoveSamples::report(const TracedRows& found, Hits& hits) const {
  const Toehold toehold = found.toehold();
  const auto run_of = [&](uint64_t row) {
    return MoveTable::interval_of(found.runs->place_of(row));
  };
  report_from(*found.runs, found.rows, run_of(found.rows.end - 1),
              phi_.before(end_of_run(run_of(toehold.row)), toehold.steps), found.cpu, hits);
}

// Follows the latest step that moved the last row to the end of a run. Each later step takes the
// lookup of that row's position one cache miss further.
class MoveSamples::NearToehold {
 public:
  NearToehold(const MoveSamples& samples, const MoveBwt& bwt, Bytes pattern)
      : samples_(samples), bwt_(bwt), pattern_(pattern) {}

  void pass(Range places, size_t left) {
    if (left > 0 && !places.empty() && !bwt_.keeps_last(places, pattern_[left - 1])) {
      from_ = places;
      steps_ = left;
      stage_ = 0;
    } else {
      advance();
    }
  }

  // The place in Phi of the pattern's last row.
  std::optional<uint64_t> last() {
    while (stage_ < kStages) advance();
    if (found_ == MoveBwt::kNoRun) return std::nullopt;
    return samples_.phi_.before(found_, steps_);
  }

 private:
  static constexpr unsigned kStages = 3;

  void advance() {
    if (stage_ == kStages) return;
    const MoveTable& phi = samples_.phi_;
    if (stage_ == 0) {
      found_ = bwt_.last_near_run(from_, pattern_[steps_ - 1]);
      if (found_ == MoveBwt::kNoRun) stage_ = kStages - 1;
      samples_.below_.prefetch(found_);
    } else if (stage_ == 1) {
      phi.prefetch(found_ = MoveTable::place(samples_.below_[found_] - 1, 0));
    } else {
      phi.prefetch_value(found_ = phi.jump(found_));
    }
    ++stage_;
  }

  const MoveSamples& samples_;
  const MoveBwt& bwt_;
  Bytes pattern_;
  Range from_;
  size_t steps_ = 0;
  unsigned stage_ = kStages;
  uint64_t found_ =
      MoveBwt::kNoRun;  // the run, then the interval of Phi below it, and then its image
};

bool MoveSamples::report_directly(const BackwardSearch<MoveBwt>& search, CpuLevel cpu,
                                  Bytes pattern, Hits& hits) const {
  const MoveBwt& bwt = search.bwt();
  NearToehold toehold(*this, bwt, pattern);
  Range places;
  Rows rows;
  const std::optional<uint64_t> last = with_cpu(cpu, [&] {
    places =
        search.find_places(pattern, [&](Range passed, size_t left) { toehold.pass(passed, left); });
    below_.prefetch(MoveTable::interval_of(places.begin));
    rows = search.within_text(rows_at(bwt, places));
    return rows.empty() ? std::nullopt : toehold.last();
  });
  if (last)
    report_from(bwt.table(), rows, MoveTable::interval_of(places.end - 1), *last, cpu, hits);
  return rows.empty() || last;
}

void MoveSamples::fields(Fields& field) {
  field("phi", phi_);
  field("below", below_);
}

}  // namespace calzone
