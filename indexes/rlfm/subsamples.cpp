#include "indexes/rlfm/subsamples.hpp"

namespace calzone {
namespace {

// Calls visit(start, end) for the intervals between the ones of a bitmap, whose first is bit 0.
template <class Visit>
void for_each_interval(const Bitmap& starts, uint64_t size, Visit visit) {
  uint64_t start = 0;
  starts.for_each_one({0, size}, [&](uint64_t next) {
    if (next > 0) visit(std::exchange(start, next), next);
  });
  visit(start, size);
}

uint64_t memory_for_subsamples(uint64_t samples, uint64_t intervals, uint64_t rows) {
  return rows / 128 + (samples * (3 * bits_for(rows) + 24) +
                       intervals * (bits_for(rows) + member_bits(intervals, rows))) /
                          8;
}

}  // namespace

MemoryNeed Subsamples::memory_needed(const Build& build) {
  const uint64_t rows = build.basics.length + 1;
  // Any `subsample` positions hold at most two samples, and the ends of one long interval.
  const uint64_t most = std::min(rows, 2 * rows / build.options.number(kOption.name, 1) + 2);
  // Four bitmaps are held at once.
  return {.shared = 4 * rows / 7,
          .extra_if_in_memory = memory_for_subsamples(most, 2 * most, rows)};
}

Bitmap Subsamples::choose_samples(const Bitmap& ends, uint64_t size) const {
  Bitmap::Builder kept(size);
  uint64_t last = 0;
  for_each_interval(ends, size, [&](uint64_t start, uint64_t end) {
    if (start == 0 || end - last > reach_) kept.set(last = start);
  });
  return std::move(kept).finish();
}

uint64_t Subsamples::longest_unlisted(const Bitmap& changes, uint64_t size, uint64_t samples) {
  // For each limit reach_ >> i: how many starts Phi would list, and whether the last interval is
  // long.
  std::array<uint64_t, 6> listed{};
  std::array<bool, 6> follows_long{};
  uint64_t in_long = 0;
  for_each_interval(changes, size, [&](uint64_t start, uint64_t end) {
    in_long += end - start > reach_ ? end - start : 0;
    for (size_t at = 0; at < listed.size(); ++at) {
      const bool is_long = end - start > reach_ >> at;
      listed[at] += std::exchange(follows_long[at], is_long) || is_long ? 1 : 0;
    }
  });
  is_crowded_ = 2 * in_long < size ? 1 : 0;
  size_t shift = 0;
  while (is_crowded_ == 0 && shift + 1 < listed.size() && listed[shift + 1] <= 2 * samples) ++shift;
  return reach_ >> shift;
}

Bitmap Subsamples::choose_intervals(const Bitmap& changes, uint64_t size, uint64_t samples,
                                    Bitmap& listed) {
  const uint64_t longest = longest_unlisted(changes, size, samples);
  Bitmap::Builder long_starts(size);
  Bitmap::Builder listed_starts(size);
  bool follows_long = true;
  for_each_interval(changes, size, [&](uint64_t start, uint64_t end) {
    const bool is_long = end - start > longest;
    if (std::exchange(follows_long, is_long) || is_long) listed_starts.set(start);
    if (is_long) long_starts.set(start);
  });
  listed = std::move(listed_starts).finish();
  return std::move(long_starts).finish();
}

Subsamples::Subsamples(const SortedRows& sorted, const Build& build)
    : reach_(build.options.number(kOption.name, 1)) {
  const Job& job = build.job;
  const uint64_t size = sorted.size;
  Bitmap::Builder end_marks(size);
  Bitmap::Builder change_marks(size);
  for_each_run_end(sorted, "finding runs", job,
                   [&](uint64_t /*row*/, uint64_t position, uint64_t below) {
                     end_marks.set(position);
                     change_marks.set(below);
                   });
  Bitmap ends = std::move(end_marks).finish();
  const uint64_t runs = ends.rank(size);
  const Bitmap kept = choose_samples(std::exchange(ends, {}), size);
  const uint64_t samples = kept.rank(size);
  Bitmap listed;
  const Bitmap is_long = choose_intervals(std::move(change_marks).finish(), size, samples, listed);
  job.claim(memory_for_subsamples(samples, listed.rank(size), size),
            concat("sampling ", samples, " of the BWT runs"),
            MoveTable::memory_for_all(build.options, runs, size));

  const uint64_t mask = low_bits(bits_for(size));
  SparseSet::Builder rows(samples, size);
  PackedBuilder positions(samples, size - 1);
  PackedBuilder differences(listed.rank(size), mask);
  uint64_t sample = 0;
  // There are at most two seeds for each sample.
  seed_shift_ = std::max(7U, bits_for(size / samples / 2));
  PackedBuilder seeds(is_crowded_ != 0 ? 0 : ((size - 1) >> seed_shift_) + 1, size - 1);
  const SortedRows seeding = {
      size, [&](const char* stage, const Job& own, const SortedRows::Visit& visit) {
        sorted.scan(stage, own, [&](uint64_t first, std::span<const Row> batch) {
          const uint64_t step = uint64_t{1} << seed_shift_;
          for (uint64_t row = round_up(first, step); is_crowded_ == 0 && row < first + batch.size();
               row += step)
            seeds.set(row >> seed_shift_, batch[row - first].position());
          visit(first, batch);
        });
      }};
  for_each_run_end(seeding, "sampling runs", job,
                   [&](uint64_t row, uint64_t position, uint64_t below) {
                     if (is_long[below])
                       differences.set(listed.rank(below), (position - below) & mask);
                     if (!kept[position]) return;
                     rows.set(sample, row);
                     positions.set(sample++, position);
                   });
  rows_ = std::move(rows).finish();
  positions_ = std::move(positions).finish();
  seeds_ = std::move(seeds).finish();
  phi_ = {set_of(listed, size), std::move(differences).finish()};
}

// Rows that are walking back to samples. Each walk has a gap, which is an unfilled range of the
// results. The walk computes the last position of its gap.
class Subsamples::Walks {
 public:
  Walks(const Subsamples& samples, const TracedRows& found) : samples_(samples), found_(found) {}

  size_t size() const { return size_; }

  void add(uint64_t row, Range gap) {
    samples_.rows_.prefetch(rows_[size_] = row);
    walkers_[size_++] = {0, gap.begin, gap.end};
  }

  // Takes a step of each. Calls arrive(gap, position) for those that end, with kUnknown if no
  // sample is in reach.
  template <class Arrive>
  void advance(Arrive arrive) {
    for (size_t at = size_; at-- > 0;) {
      const Walker walker = walkers_[at];
      const uint64_t sample = samples_.rows_.find(rows_[at]);
      if (sample == SparseSet::kAbsent && ++walkers_[at].steps < samples_.reach_) continue;
      arrive(Range{walker.begin, walker.end},
             sample == SparseSet::kAbsent ? kUnknown : samples_.positions_[sample] + walker.steps);
      walkers_[at] = walkers_[--size_];
      rows_[at] = rows_[size_];
    }
    if (size_ > 0) found_.step_back(std::span(rows_).first(size_));
    for (size_t at = 0; at < size_; ++at) samples_.rows_.prefetch(rows_[at]);
  }

 private:
  struct Walker {
    uint64_t steps;
    uint64_t begin;
    uint64_t end;
  };

  const Subsamples& samples_;
  const TracedRows& found_;
  size_t size_ = 0;
  Lanes<uint64_t> rows_;
  Lanes<Walker> walkers_;
};

// For a row that must be in reach of a sample.
uint64_t Subsamples::walk_from(const TracedRows& found, uint64_t row) const {
  Walks walks(*this, found);
  uint64_t position = kUnknown;
  for (walks.add(row, {}); walks.size() > 0;)
    walks.advance([&](Range /*gap*/, uint64_t reached) { position = reached; });
  if (position == kUnknown) fail_damaged();
  return position;
}

void Subsamples::put_seeds(const TracedRows& found, Rows rows, std::span<uint64_t> out) const {
  if (is_crowded_ != 0) {
    Walks walks(*this, found);
    for (uint64_t at = 0; at < out.size() || walks.size() > 0;) {
      for (; at < out.size() && walks.size() < kMostLanes; ++at)
        walks.add(rows.begin + at, {at, at + 1});
      walks.advance([&](Range gap, uint64_t position) { out[gap.begin] = position; });
    }
    return;
  }
  std::ranges::fill(out, kUnknown);
  rows_.for_each_in(
      rows, [&](uint64_t row, uint64_t sample) { out[row - rows.begin] = positions_[sample]; });
  const uint64_t step = uint64_t{1} << seed_shift_;
  for (uint64_t row = round_up(rows.begin, step); row < rows.end; row += step)
    out[row - rows.begin] = seeds_[row >> seed_shift_];
}

// A chain that reaches a short interval walks to a sample, while the other chains continue with
// Phi.
void Subsamples::follow_chains(const TracedRows& found, uint64_t first_row,
                               std::span<uint64_t> out) const {
  constexpr size_t kChains = 96;
  // Each chain is the gap that it has yet to fill, from the end.
  std::array<Range, kChains> going;
  std::array<uint64_t, kChains> values;
  size_t active = 0;
  Walks walks(*this, found);
  for (uint64_t known = out.size() - 1; known > 0 || active + walks.size() > 0;) {
    while (known > 0 && active + walks.size() < kChains) {
      Range gap = {known, known};
      while (gap.begin > 0 && out[gap.begin - 1] == kUnknown) --gap.begin;
      if (!gap.empty()) going[active++] = gap;
      known = std::max<uint64_t>(gap.begin, 1) - 1;
    }
    for (size_t at = 0; at < active; ++at) values[at] = out[going[at].end];
    phi_.step_many(std::span(values).first(active));
    for (size_t at = active; at-- > 0;) {
      const bool is_stuck = values[at] == out[going[at].end];
      if (is_stuck) {
        walks.add(first_row + going[at].end - 1, going[at]);
      } else {
        out[--going[at].end] = values[at];
      }
      if (is_stuck || going[at].empty()) going[at] = going[--active];
    }
    // A step of few walks costs nearly as much as one of many.
    if (2 * walks.size() <= active) continue;
    walks.advance([&](Range gap, uint64_t position) {
      if ((out[--gap.end] = position) == kUnknown) fail_damaged();
      if (!gap.empty()) going[active++] = gap;
    });
  }
}

void Subsamples::report(const TracedRows& found, Hits& hits) const {
  report_upwards(found.rows, found.cpu, hits,
                 [&](Rows rows, std::optional<uint64_t> below, std::span<uint64_t> out) {
                   put_seeds(found, rows, out);
                   if (out.back() == kUnknown && below) {
                     const uint64_t above = phi_.above(*below);
                     out.back() = above != *below ? above : walk_from(found, rows.end - 1);
                   } else if (out.back() == kUnknown) {
                     const Toehold toehold = found.toehold();
                     out.back() = walk_from(found, toehold.row) - toehold.steps;
                   }
                   follow_chains(found, rows.begin, out);
                 });
}

void Subsamples::fields(Fields& field) {
  field("subsample", reach_);
  field("is_crowded", is_crowded_);
  field("sampled_rows", rows_);
  field("positions", positions_);
  field("seed_shift", seed_shift_);
  field("seeds", seeds_);
  phi_.fields(field);
  field.require(seed_shift_ <= kPlaceBits, "seed_shift");
  field.require(reach_ >= kOption.least && reach_ <= kOption.most, "subsample");
}

}  // namespace calzone
