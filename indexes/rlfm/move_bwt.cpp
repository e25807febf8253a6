#include "indexes/rlfm/move_bwt.hpp"

#include <bitset>

#include "src/succinct/blocks/summary.hpp"

namespace calzone {
namespace {

// Calls visit(row, symbol) for the first row of each run.
template <class Visit>
void for_each_run_start(const Symbols& bwt, const Job& job, Visit visit) {
  constexpr uint64_t kStepsAtOnce = uint64_t{1} << 17;
  uint64_t before = Symbols::kAlphabet;
  for (uint64_t row = 0; row < bwt.size;) {
    job.report("finding runs", row, bwt.size);
    for_each_run(bwt.piece(row, std::min(bwt.size, row + kStepsAtOnce)),
                 [&](uint16_t symbol, uint64_t length) {
                   if (std::exchange(before, symbol) != symbol) visit(row, symbol);
                   row += length;
                 });
  }
}

MoveTable::Intervals intervals_of(const Symbols& bwt, const Counts& counts, const Job& job) {
  uint64_t runs = 0;
  for_each_run_start(bwt, job, [&](uint64_t /*row*/, uint16_t /*symbol*/) { ++runs; });
  const uint64_t memory = MoveTable::memory_to_build(runs, bwt.size) + 2 * runs;
  // A table that locates, and one for the reversed text, may follow.
  job.claim(memory, concat("the move table for ", runs, " BWT runs"), 2 * memory);
  PackedBuilder starts(runs, bwt.size);
  PackedBuilder targets(runs, bwt.size);
  Counts next_rows = sorted_starts(counts);
  uint64_t run = 0;
  uint16_t before = 0;
  for_each_run_start(bwt, job, [&](uint64_t row, uint16_t symbol) {
    if (run > 0) next_rows[before] += row - starts[run - 1];
    starts.set(run, row);
    targets.set(run++, next_rows[before = symbol]);
  });
  return {bwt.size, std::move(starts).finish(), std::move(targets).finish()};
}

}  // namespace

MoveBwt::MoveBwt(const Symbols& bwt, const Build& build) {
  const Counts counts = count_chunks(bwt, kMiB, build.job).back();
  const auto bytes = std::span(counts).subspan(1);
  alphabet_ = bytes.size() - std::ranges::count(bytes, 0);
  columns_ = Array<uint16_t>(columns_of(bytes));
  table_ = MoveTable(intervals_of(bwt, counts, build.job), build.job);
  fill_heads(bwt, build.job);
  fill_checkpoints(counts);
}

// The table may have split a run into several.
void MoveBwt::fill_heads(const Symbols& bwt, const Job& job) {
  Buffer<uint8_t> heads(table_.intervals());
  uint64_t run = 0;
  uint8_t head = 0;
  const auto fill_to = [&](uint64_t row) {
    while (row_at(MoveTable::place(run, 0)) < row) heads[run++] = head;
  };
  for_each_run_start(bwt, job, [&](uint64_t row, uint16_t symbol) {
    fill_to(row);
    head = byte_of(symbol);
    if (symbol == 0) terminator_run_ = run;
  });
  fill_to(bwt.size);
  heads_ = Array<uint8_t>(std::move(heads));
}

void MoveBwt::fill_checkpoints(const Counts& counts) {
  // They take about a thirtieth of the table.
  span_bits_ = bits_for(alphabet_) + 4;
  const uint64_t runs = table_.intervals();
  PackedBuilder rows((divide_up(runs, uint64_t{1} << span_bits_) + 1) * alphabet_,
                     row_at(MoveTable::place(runs, 0)));
  Counts next_rows = sorted_starts(counts);
  for (uint64_t run = 0, at = 0;; run = span_around(run).end) {
    for (size_t symbol = 1; symbol < counts.size(); ++symbol) {
      if (counts[symbol] > 0) rows.set(at++, next_rows[symbol]);
    }
    if (run >= runs) break;
    for (uint64_t own = run; own < std::min(runs, span_around(run).end); ++own)
      next_rows[symbol_at(own)] += table_.length(own);
  }
  checkpoints_ = std::move(rows).finish();
}

uint64_t MoveBwt::first_run_of(uint8_t byte, Range runs) const {
  Room room;
  const Bytes heads = heads_.view(runs.begin, runs.size(), room);
  const auto* const found =
      static_cast<const uint8_t*>(std::memchr(heads.data(), byte, heads.size()));
  if (found == nullptr) return kNoRun;
  const uint64_t run = runs.begin + (found - heads.data());
  return run == terminator_run_ ? first_run_of(byte, {run + 1, runs.end}) : run;
}

uint64_t MoveBwt::last_run_of(uint8_t byte, Range runs) const {
  Room room;
  const Bytes heads = heads_.view(runs.begin, runs.size(), room);
  const auto* const found = static_cast<const uint8_t*>(memrchr(heads.data(), byte, heads.size()));
  if (found == nullptr) return kNoRun;
  const uint64_t run = runs.begin + (found - heads.data());
  return run == terminator_run_ ? last_run_of(byte, {runs.begin, run}) : run;
}

Range MoveBwt::search_and_jump(uint64_t first, uint64_t last, uint8_t byte) const {
  const Range runs = {MoveTable::interval_of(first), MoveTable::interval_of(last) + 1};
  const Range near_top = {runs.begin, std::min(runs.end, span_around(runs.begin).end)};
  const uint64_t top = first_run_of(byte, near_top);
  if (top == kNoRun && (near_top.end == runs.end || columns_[byte] == kAbsentColumn)) return {};
  const Range near_bottom = {span_around(runs.end - 1).begin, runs.end};
  const uint64_t bottom = last_run_of(byte, near_bottom);
  if (bottom == kNoRun) {
    last = place_of(checkpoint(near_bottom.begin, byte) - 1);
  } else {
    last = table_.jump(
        bottom == runs.end - 1 ? last : MoveTable::place(bottom, table_.length(bottom) - 1));
  }
  if (top != kNoRun)
    return {table_.jump(top == runs.begin ? first : MoveTable::place(top, 0)), last + 1};
  const uint64_t first_row = checkpoint(near_top.end, byte);
  return row_at(last) < first_row ? Range{} : Range{place_of(first_row), last + 1};
}

void MoveBwt::extend_all(Rows rows, Extensions& out) const {
  constexpr uint64_t kFewRuns = 512;
  const Range places = places_of(*this, rows);
  const Range runs = {MoveTable::interval_of(places.begin),
                      MoveTable::interval_of(places.end - 1) + 1};
  std::bitset<UINT8_MAX + 1> is_tried;
  const auto try_byte = [&](uint8_t byte) {
    if (!is_tried[byte]) out.add(byte, rows_at(*this, extend_places(places, byte)));
    is_tried[byte] = true;
  };
  if (runs.size() <= kFewRuns) {
    Room room;
    std::ranges::for_each(heads_.view(runs.begin, runs.size(), room), try_byte);
    return;
  }
  for (size_t byte = 0; byte <= UINT8_MAX; ++byte) {
    if (columns_[byte] != kAbsentColumn) try_byte(static_cast<uint8_t>(byte));
  }
}

void MoveBwt::extend_many(std::span<Range> places, const uint8_t* bytes) const {
  with_cpu(cpu_, [&] {
    for (size_t at = 0; at < places.size(); ++at) places[at] = jump(places[at], bytes[at]);
    for (Range& range : places) range = settle(range);
  });
}

void MoveBwt::step_many(std::span<uint64_t> words) const {
  with_cpu(cpu_, [&] {
    for (uint64_t& word : words) {
      const uint64_t next = table_.jump(place_in(word));
      prefetch(next);
      word = step_result(next, symbol_at(MoveTable::interval_of(place_in(word))));
    }
    for (uint64_t& word : words) word = step_result(table_.settle(place_in(word)), symbol_in(word));
  });
}

}  // namespace calzone
