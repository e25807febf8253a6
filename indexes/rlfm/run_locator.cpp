#include "indexes/rlfm/run_locator.hpp"

#include <array>

#include "src/succinct/bitmap.hpp"

namespace calzone {
namespace {

constexpr uint64_t kChunk = uint64_t{1} << 18;

SortedSet set_of(const Bitmap& bits, uint64_t universe) {
  SortedSet::Builder set(bits.rank(universe), universe);
  bits.for_each_one({0, universe}, [&](uint64_t value) { set.append(value); });
  return std::move(set).finish();
}

}  // namespace

void RunLocator::take(const SuffixArray& suffixes, const Build& build) {
  const Bytes text = build.text.bytes();
  const uint64_t rows = suffixes.rows();
  suffixes.visit([&](auto positions) {
    const auto symbol_at = [&](uint64_t row) {
      return positions[row] == 0 ? 0 : symbol_of(text[positions[row] - 1]);
    };
    Bitmap::Builder end_marks(rows);
    Bitmap::Builder change_marks(rows);
    end_marks.set(rows - 1);
    change_marks.set(positions[0]);
    build.job.for_chunks("finding runs", rows - 1, kChunk, [&](uint64_t begin, uint64_t end) {
      constexpr uint64_t kAhead = 48;
      for (uint64_t row = begin; row < end; ++row) {
        prefetch(text.data() + positions[std::min(row + kAhead, end)]);
        if (symbol_at(row) == symbol_at(row + 1)) continue;
        end_marks.set(row);
        change_marks.set(positions[row + 1]);
      }
    });
    const Bitmap ends = std::move(end_marks).finish();
    const Bitmap changes = std::move(change_marks).finish();

    const uint64_t mask = low_bits(bits_for(rows));
    PackedBuilder changes_below(ends.rank(rows), ends.rank(rows) - 1);
    PackedBuilder differences(ends.rank(rows), mask);
    build.job.for_chunks("sampling runs", rows, kChunk, [&](uint64_t begin, uint64_t end) {
      uint64_t run = ends.rank(begin);
      ends.for_each_one({begin, end}, [&](uint64_t row) {
        const uint64_t below = positions[row + 1 == rows ? 0 : row + 1];
        const uint64_t change = changes.rank(below);
        changes_below.set_shared(run++, change);
        differences.set_shared(change, (positions[row] - below) & mask);
      });
    });
    run_ends_ = set_of(ends, rows);
    changes_ = set_of(changes, rows);
    changes_below_ = std::move(changes_below).finish();
    differences_ = std::move(differences).finish();
  });
  starts_ = ExtractStarts(suffixes, build.basics.sample_rate, build.job);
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
