#include "src/engine/tree/psi_hints.hpp"

namespace calzone {

PsiHints::PsiHints(const SortedRows& sorted, const Counts& counts, const Job& job) {
  Counts next = sorted_starts(counts);
  Buffer<uint64_t> starts = sorted_bounds(counts);
  PackedBuilder hints(divide_up(sorted.size, kStep), sorted.size);
  sorted.scan("sampling Psi", job, [&](uint64_t row, std::span<const Row> batch) {
    for (const Row one : batch) {
      const uint64_t longer = next[one.symbol()]++;
      if (longer % kStep == 0) hints.set(longer / kStep, row);
      ++row;
    }
  });
  starts_ = Array<uint64_t>(std::move(starts));
  hints_ = std::move(hints).finish();
}

uint64_t PsiHints::somewhere_after(Range rows, const Stepper& bwt) const {
  // A place in the BWT, and the row that the byte leads to from there.
  struct Point {
    uint64_t place;
    uint64_t row;
  };
  constexpr int kInterpolations = 6;
  const uint64_t hint = divide_up(rows.begin, kStep);
  if (hint * kStep < rows.end) return hints_[hint];

  const uint8_t byte = first_byte(rows.begin);
  const Range own = {starts_[symbol_of(byte)], starts_[symbol_of(byte) + 1]};
  const auto hinted = [&](uint64_t at) { return Point{hints_[at], at * kStep}; };
  Point low = (hint - 1) * kStep >= own.begin ? hinted(hint - 1) : Point{0, own.begin};
  Point high = hint * kStep < own.end ? hinted(hint) : Point{bwt.all_rows().end, own.end};
  high.place = std::min(high.place, bwt.all_rows().end);
  for (int round = 0; low.place + 1 < high.place; ++round) {
    const uint64_t places = high.place - low.place;
    const uint64_t between = std::max<uint64_t>(high.row - low.row, 1);
    if (places == between) return low.place + rows.begin - low.row;
    // Aims at the middle of the rows, where a miss on either side narrows the search most.
    const uint64_t aim = 2 * (rows.begin - low.row) + rows.size();
    const uint64_t ahead =
        round < kInterpolations || round % 2 != 0 ? places * aim / (2 * between) : places / 2;
    const uint64_t place = low.place + std::clamp<uint64_t>(ahead, 1, places - 1);
    const Point probe = {place, low.row + bwt.extend({low.place, place}, byte).size()};
    if (probe.row > rows.begin && probe.row < rows.end) return place;
    (probe.row <= rows.begin ? low : high) = probe;
  }
  return low.place;
}

}  // namespace calzone
