#include "indexes/rlfm/run_locator.hpp"

#include <array>

#include "src/succinct/bitmap.hpp"
#include "util/strings.hpp"

namespace calzone {
namespace {

// Calls visit(row, its position, the position below it) for the last row of each run. Row 0 is
// below the last of all.
template <class Visit>
void for_each_run_end(const SortedRows& sorted, const char* stage, const Job& job, Visit visit) {
  Row above(0, 0);
  sorted.scan(stage, job, [&](uint64_t row, std::span<const Row> batch) {
    for (const Row here : batch) {
      if (row > 0 && here.symbol() != above.symbol())
        visit(row - 1, above.position(), here.position());
      above = here;
      ++row;
    }
  });
  visit(sorted.size - 1, above.position(), sorted.size - 1);
}

// Two packed numbers and two members of sorted sets a run.
uint64_t memory_for_runs(uint64_t runs, uint64_t rows) {
  const uint64_t member_bits = bits_for(rows / runs) + 2 + bits_for(runs) / 4 + 1;
  return runs * (bits_for(runs) + bits_for(rows) + 2 * member_bits) / 8;
}

SortedSet set_of(const Bitmap& bits, uint64_t universe) {
  SortedSet::Builder set(bits.rank(universe), universe);
  bits.for_each_one({0, universe}, [&](uint64_t value) { set.append(value); });
  return std::move(set).finish();
}

}  // namespace

MemoryNeed RunLocator::need(const Build& build) {
  const auto [length, rate] = build.basics;
  const uint64_t starts = rate == 0 ? 0 : Packed::bytes_for(length / rate + 1, bits_for(length));
  constexpr uint64_t kBitmapsShare = 3;
  return {.shared = length / kBitmapsShare + starts,
          .if_held = memory_for_runs(length + 1, length + 1)};
}

void RunLocator::take(const SuffixArray& suffixes, const Build& build) {
  sample_runs(SortedRows::of(suffixes, build.text.bytes()), build.job);
  starts_ = ExtractStarts(suffixes, build.basics.sample_rate, build.job);
}

Symbols RunLocator::stream(const Build& build) {
  return build.text.sorted_rows(1, build.job).spool_symbols(build.job, [&](const SortedRows& rows) {
    sample_runs(rows, build.job);
    starts_ = ExtractStarts(rows, build.basics.sample_rate, build.job);
  });
}

void RunLocator::sample_runs(const SortedRows& sorted, const Job& job) {
  const uint64_t rows = sorted.size;
  Bitmap::Builder end_marks(rows);
  Bitmap::Builder change_marks(rows);
  for_each_run_end(sorted, "finding runs", job,
                   [&](uint64_t row, uint64_t /*position*/, uint64_t below) {
                     end_marks.set(row);
                     change_marks.set(below);
                   });
  const Bitmap ends = std::move(end_marks).finish();
  const Bitmap changes = std::move(change_marks).finish();
  const uint64_t runs = ends.rank(rows);
  job.claim(memory_for_runs(runs, rows), concat("sampling the text's ", runs, " runs"));

  const uint64_t mask = low_bits(bits_for(rows));
  PackedBuilder changes_below(runs, runs - 1);
  PackedBuilder differences(runs, mask);
  uint64_t run = 0;
  for_each_run_end(sorted, "sampling runs", job,
                   [&](uint64_t /*row*/, uint64_t position, uint64_t below) {
                     const uint64_t change = changes.rank(below);
                     changes_below.set(run++, change);
                     differences.set(change, (position - below) & mask);
                   });
  run_ends_ = set_of(ends, rows);
  changes_ = set_of(changes, rows);
  changes_below_ = std::move(changes_below).finish();
  differences_ = std::move(differences).finish();
}

// Each run gives a chain of positions upwards from its end. The chains advance together.
[[gnu::always_inline]] inline void RunLocator::fill(Rows rows, uint64_t last_position,
                                                    std::span<uint64_t> out) const {
  constexpr size_t kLanes = 48;
  struct Chain {
    uint64_t position;
    Range places;  // in `out`, of the rows above
    Range bucket;
  };
  std::array<Chain, kLanes> chains;
  size_t active = 0;
  uint64_t run = run_ends_.rank(rows.end - 1);
  const uint64_t first_run = run_ends_.rank(rows.begin);
  for (uint64_t unclaimed = out.size(); unclaimed > 0 || active > 0;) {
    while (unclaimed > 0 && active < kLanes) {
      const uint64_t position = unclaimed == out.size() ? last_position : end_position(run);
      out[--unclaimed] = position;
      const uint64_t top = run > first_run ? run_ends_.select(--run, rows) + 1 - rows.begin : 0;
      chains[active] = {position, {std::min(top, unclaimed), unclaimed}, {}};
      unclaimed = chains[active].places.begin;
      active += chains[active].places.empty() ? 0 : 1;
    }
    const std::span going(chains.data(), active);
    for (const Chain& chain : going) changes_.prefetch_bucket(chain.position + 1);
    for (Chain& chain : going)
      changes_.prefetch_rank(chain.bucket = changes_.bucket(chain.position + 1));
    for (Chain& chain : going) {
      chain.bucket.end = changes_.rank(chain.position + 1, chain.bucket);
      differences_.prefetch(chain.bucket.end - 1);
    }
    for (size_t at = active; at-- > 0;) {
      Chain& chain = chains[at];
      out[--chain.places.end] = chain.position = above(chain.position, chain.bucket.end);
      if (chain.places.empty()) chain = chains[--active];
    }
  }
}

// From the last row up, since each piece starts from the one below it.
void RunLocator::report(Rows rows, uint64_t last_position, CpuLevel cpu, Hits& hits) const {
  while (!rows.empty()) {
    const std::span<uint64_t> out = hits.room(rows.size());
    if (out.empty()) return;
    with_cpu(cpu, [&] { fill({rows.end - out.size(), rows.end}, last_position, out); });
    rows.end -= out.size();
    if (!rows.empty()) last_position = above(out[0], changes_.rank(out[0] + 1));
    hits.filled(out);
  }
}

void RunLocator::fields(Fields& field) {
  field.needed_for(Use::kLocate);
  field("run_ends", run_ends_);
  field("changes_below", changes_below_);
  field("changes", changes_);
  field("differences", differences_);
  field("starts", starts_);
}

}  // namespace calzone
