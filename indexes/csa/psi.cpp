#include "indexes/csa/psi.hpp"

#include <algorithm>

#include "src/construct/plain_psi.hpp"

namespace calzone {
namespace {

constexpr uint64_t kDefaultStep = 64;
// The rows that a thread codes at a time.
constexpr uint64_t kValuesPerTask = uint64_t{1} << 20;

// Large gaps cluster where the symbol is rare in its context. Using half of the states compresses
// nearly as well as using all, and keeps the tables in cache.
int sparseness(int gap, int run) {
  return std::min((4 + gap - run) / 2, PairCode::kStates / 2 - 1);
}

// The gap after the last run is never used.
std::span<const Pair> runs_of(std::span<const uint64_t> values, uint64_t rows,
                              std::span<Pair> room) {
  size_t runs = 0;
  size_t first = 0;
  for (size_t at = 1; at < values.size(); ++at) {
    const uint64_t expected = values[at - 1] + 1;
    const uint64_t gap = values[at] - expected + (values[at] < expected ? rows : 0);
    room[runs] = {gap == 0 ? rows : gap, at - first};
    runs += values[at] != expected ? 1 : 0;
    first = values[at] != expected ? at : first;
  }
  room[runs] = {1, values.size() - first};
  return room.first(runs + 1);
}

Packed every(uint64_t step, const Packed& values) {
  PackedBuilder kept(divide_up(values.size(), step), low_bits(values.width()));
  for (uint64_t at = 0; at < values.size(); at += step) kept.set(at / step, values[at]);
  return std::move(kept).finish();
}

}  // namespace

Psi::Psi(const Symbols& bwt, const Build& build)
    : rows_(bwt.size),
      step_(build.options.number(kStep.name,
                                 build.options.has(kStepBits.name)
                                     ? uint64_t{1} << build.options.number(kStepBits.name, 0)
                                     : kDefaultStep)) {
  const std::vector<Counts> before = count_chunks(bwt, kPsiChunk, build.job);
  note_symbols(before.back());
  order_bytes();
  const Packed psi = plain_psi(bwt, before, build.job);
  samples_ = every(step_, psi);
  group_samples_ = every(kGroup, samples_);

  const uint64_t chunk_rows = round_up(kValuesPerTask, step_);
  const auto code_chunk = [&](uint64_t chunk, const PairStreams::Sink& sink) {
    std::vector<uint64_t> values(step_);
    std::vector<Pair> room(step_);
    for (uint64_t row = chunk * chunk_rows; row < std::min((chunk + 1) * chunk_rows, rows_);
         row += step_) {
      values.resize(std::min(step_, rows_ - row));
      psi.copy(row, values);
      sink(runs_of(values, rows_, room), {});
    }
  };
  streams_ = PairStreams(divide_up(rows_, chunk_rows), code_chunk, sparseness, build.job);
}

void Psi::note_symbols(const Counts& counts) {
  Buffer<uint64_t> starts = sorted_bounds(counts);
  guess_shift_ = std::max(bits_for(rows_), 18U) - 11;
  Buffer<uint16_t> guesses((rows_ >> guess_shift_) + 1);
  for (uint64_t at = 0; at < guesses.size(); ++at) {
    guesses[at] = static_cast<uint16_t>(std::ranges::upper_bound(starts, at << guess_shift_) -
                                        starts.begin() - 1);
  }
  guesses_ = Array<uint16_t>(std::move(guesses));
  starts_ = Array<uint64_t>(std::move(starts));
}

void Psi::order_bytes() {
  std::array<uint64_t, UINT8_MAX + 1> counts{};
  for (size_t byte = 0; byte < counts.size(); ++byte)
    counts[byte] = starts_[byte + 2] - starts_[byte + 1];
  for (const uint32_t byte : by_falling_count(counts)) {
    if (counts[byte] > 0) frequent_first_.push_back(static_cast<uint8_t>(byte));
  }
}

void Psi::fields(Fields& field) {
  field("rows", rows_);
  field("step", step_);
  field("guess_shift", guess_shift_);
  field.require(rows_ >= 1 && rows_ <= kMaxTextLength + 1, "rows");
  field.require(step_ >= kStep.least && step_ <= kStep.most, "step");
  field.require(guess_shift_ < 64, "guess_shift");
  field("starts", starts_);
  if (field.loading()) order_bytes();
  field("guesses", guesses_);
  field("samples", samples_);
  field("group_samples", group_samples_);
  field("gaps", streams_);
}

}  // namespace calzone
