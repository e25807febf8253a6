#include "src/query/exact/rows.hpp"

#include "src/base/cancel.hpp"

namespace calzone {
namespace {

const Stepper& fixed_bwt_of(const Corpus& corpus) {
  const Stepper* const bwt = corpus.engine().stepper();
  if (bwt == nullptr || corpus.collection() != nullptr) {
    fail(CALZONE_ERROR_UNSUPPORTED, "queries on rows need a BWT that does not change, and this ",
         corpus.backend().name, " index has none");
  }
  return *bwt;
}

}  // namespace

RowSteps::RowSteps(const Corpus& corpus)
    : corpus_(corpus),
      bwt_(fixed_bwt_of(corpus)),
      rows_(corpus.length() + 1),
      rate_(corpus.basics().sample_rate) {}

Range RowSteps::extend(Range rows, uint8_t byte) const {
  if (!rows.empty()) rows = bwt_.extend(rows, byte);
  return rows.empty() ? Range{} : rows;
}

Range RowSteps::find(Bytes pattern) const {
  Range rows = {0, rows_};
  for (size_t at = pattern.size(); at-- > 0 && !rows.empty();) rows = extend(rows, pattern[at]);
  return rows;
}

RowSteps::Back RowSteps::lf(uint64_t row) const {
  Extensions before;
  bwt_.extend_all({row, row + 1}, before);
  if (before.list().empty()) return {std::nullopt, 0};
  return {before.list()[0].byte, checked(before.list()[0].first_row)};
}

// Psi is a select on the BWT. Where the BWT supports only rank, the row is found by binary search.
uint64_t RowSteps::psi(uint64_t row) const {
  if (const auto next = bwt_.psi(row)) return checked(*next);
  if (row == 0) {
    // The only row without a byte before it is that of the whole text.
    return partition_index(0, rows_ - 1, [&](uint64_t last) {
      Extensions before;
      bwt_.extend_all({0, last + 1}, before);
      uint64_t bytes = 0;
      for (const auto& one : before.list()) bytes += one.rows().size();
      return bytes > last;
    });
  }
  if (corpus_.tree() != nullptr)
    return checked(corpus_.tree()->psi.somewhere_after({row, row + 1}, bwt_));
  const auto& bytes = corpus_.row_tables().first_bytes.get([&] {
    Extensions all;
    bwt_.extend_all({0, rows_}, all);
    return std::vector(all.list().begin(), all.list().end());
  });
  const auto own = std::ranges::find_if(
      bytes, [&](const auto& one) { return row - one.first_row < one.rows().size(); });
  if (own == bytes.end()) fail_damaged();
  return partition_index(0, rows_ - 1, [&](uint64_t last) {
    return bwt_.extend({0, last + 1}, own->byte).size() <= row - own->first_row;
  });
}

const Samples* RowSteps::tree_samples() const {
  const TreeParts* const tree = corpus_.tree();
  return tree != nullptr && tree->has_own_samples ? &tree->own_samples : nullptr;
}

std::optional<uint64_t> RowSteps::sampled_row(uint64_t number) const {
  if (const Samples* const samples = tree_samples()) {
    samples->to_rows({&number, 1});
  } else if (!bwt_.to_sampled_rows({&number, 1})) {
    return std::nullopt;
  }
  return checked(number);
}

// The samples for extract map positions to rows. This builds the map from rows to positions.
TakenSamples RowSteps::invert_samples() const {
  std::vector<std::pair<uint64_t, uint64_t>> pairs((rows_ - 1) / rate_ + 1);
  for (uint64_t number = 0; number < pairs.size(); ++number)
    pairs[number] = {sampled_row(number).value_or(0), number};
  std::ranges::sort(pairs);
  SparseSet::Builder rows(pairs.size(), rows_);
  PackedBuilder numbers(pairs.size(), pairs.size());
  for (uint64_t index = 0; index < pairs.size(); ++index) {
    rows.set(index, pairs[index].first);
    numbers.set(index, pairs[index].second);
  }
  TakenSamples samples;
  samples.rows = std::move(rows).finish();
  samples.numbers = std::move(numbers).finish();
  return samples;
}

void RowSteps::to_positions(std::span<uint64_t> rows) const {
  if (rate_ == 0)
    fail(CALZONE_ERROR_UNSUPPORTED,
         "cannot find the position of a row: this index was built with samplerate=0");
  if (corpus_.has_rows()) return corpus_.to_positions(rows);
  const auto walk = [&](auto index_at, auto number_at) {
    for (uint64_t& row : rows) {
      check_cancelled();
      uint64_t steps = 0;
      for (; index_at(row) == Samples::kNone; ++steps) {
        if (steps > std::min(rate_, rows_)) fail_damaged();
        row = lf(row).row;
      }
      row = number_at(index_at(row)) * rate_ + steps;
    }
  };
  if (const Samples* const own = tree_samples()) {
    return walk([&](uint64_t row) { return own->index_at(row); },
                [&](uint64_t index) { return own->number(index); });
  }
  const TakenSamples& made = corpus_.row_tables().samples.get([&] { return invert_samples(); });
  walk([&](uint64_t row) { return made.rows.find(row); },
       [&](uint64_t index) { return made.numbers[index]; });
}

uint64_t RowSteps::row_of(uint64_t position) const {
  if (rate_ == 0)
    fail(CALZONE_ERROR_UNSUPPORTED,
         "cannot find the row of a position: this index was built with samplerate=0");
  const std::optional<uint64_t> before = sampled_row(position / rate_);
  if (!before) return search_for_row(position);
  uint64_t row = *before;
  if (position % rate_ == 0 || bwt_.psi(row)) {
    for (uint64_t steps = position % rate_; steps > 0; --steps) row = psi(row);
    return row;
  }
  const uint64_t number = position / rate_ + 1;
  const bool is_last = number > (rows_ - 1) / rate_;
  row = is_last ? 0 : sampled_row(number).value_or(0);
  for (uint64_t at = is_last ? rows_ - 1 : number * rate_; at > position; --at) {
    check_cancelled();
    row = lf(row).row;
  }
  return row;
}

// Without samples, it searches for ever longer prefixes of the suffix until few rows are left.
uint64_t RowSteps::search_for_row(uint64_t position) const {
  constexpr uint64_t kRowsPerByte = 64;
  if (position == rows_ - 1) return 0;
  for (uint64_t length = 16;; length *= 2) {
    check_cancelled();
    const uint64_t end = std::min(position + length, rows_ - 1);
    const Range rows = find(bytes_of(corpus_.bytes({position, end})));
    // A suffix sorts before all that extend it.
    if (end == rows_ - 1) return checked(rows.begin);
    if (rows.size() > kRowsPerByte * length) continue;
    std::vector<uint64_t> positions(rows.size());
    std::iota(positions.begin(), positions.end(), rows.begin);
    to_positions(positions);
    return checked(rows.begin + (std::ranges::find(positions, position) - positions.begin()));
  }
}

}  // namespace calzone
