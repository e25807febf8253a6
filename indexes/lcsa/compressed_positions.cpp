#include "indexes/lcsa/compressed_positions.hpp"

#include <array>
#include <numeric>

#include "indexes/lcsa/forest_layout.hpp"

namespace calzone {
namespace {

constexpr uint64_t kDefaultEffort = 3;
constexpr uint64_t kMostValues = RuleForest::kMostValues;

}  // namespace

void CompressedPositions::take(const SuffixArray& suffixes, const Build& build) {
  suffixes.visit([&](auto positions) {
    PackedBuilder samples(divide_up(positions.size(), kSampleRows), positions.size() - 1);
    for (uint64_t row = 0; row < positions.size(); row += kSampleRows)
      samples.set(row / kSampleRows, positions[row]);
    samples_ = std::move(samples).finish();
  });
  // A symbol takes a bit more than a position.
  if (suffixes.rows() <= INT32_MAX) {
    pairing_.emplace<PsiPairing<uint32_t>>(suffixes, build.job);
  } else {
    pairing_.emplace<PsiPairing<uint64_t>>(suffixes, build.job);
  }
}

void CompressedPositions::finish(const Build& build) {
  effort_ = build.options.number(kEffort.name, kDefaultEffort);
  dictionary_ = build.options.number(kDictionary.name, kDictionary.most);
  const uint64_t rows = build.basics.length + 1;
  const uint64_t most_bytes = 4 * rows * dictionary_ / 100;
  // A rule takes at least one leaf.
  const uint64_t most_rules = 8 * most_bytes / bits_for(rows);
  std::visit(
      [&]<class Pairing>(Pairing& pairing) {
        if constexpr (!std::is_same_v<Pairing, std::monostate>) {
          write(std::move(pairing).compress(static_cast<unsigned>(effort_), most_rules, build.job),
                rows, most_bytes, build.job);
        }
      },
      pairing_);
  pairing_ = {};
}

template <class Symbol>
void CompressedPositions::write(const PairGrammar<Symbol>& grammar, uint64_t rows,
                                uint64_t most_bytes, const Job& job) {
  const ForestLayout<Symbol> layout(grammar, most_bytes);
  rules_ = layout.forest(job);

  const auto& pieces = grammar.sequence;
  const auto for_each_symbol = [&](uint64_t piece, auto visit) {
    const std::span all = pieces[piece];
    for (size_t at = 0; at < all.size(); ++at) {
      layout.prefetch_name(all[std::min(at + kFetchedAhead, all.size() - 1)]);
      layout.prefetch_parts(all[std::min(at + kFetchedAhead / 2, all.size() - 1)]);
      layout.rename(all[at], visit);
    }
  };
  // The symbols before each piece.
  std::vector<uint64_t> symbols(pieces.size() + 1);
  job.for_chunks("counting the sequence", pieces.size(), 1, [&](uint64_t piece, uint64_t /*end*/) {
    uint64_t count = 0;
    for_each_symbol(piece, [&](uint64_t /*name*/, uint64_t /*values*/) { ++count; });
    symbols[piece + 1] = count;
  });
  std::partial_sum(symbols.begin(), symbols.end(), symbols.begin());

  PackedBuilder sequence(symbols.back(), layout.largest_symbol());
  PackedBuilder entries(samples_.size() + 1, symbols.back() * kMostValues);
  entries.set(samples_.size(), (symbols.back() - 1) * kMostValues);
  job.for_chunks("writing the sequence", rows, kPieceRows, [&](uint64_t row, uint64_t /*end*/) {
    const uint64_t piece = row / kPieceRows;
    uint64_t index = symbols[piece];
    for_each_symbol(piece, [&](uint64_t name, uint64_t values) {
      for (uint64_t sampled = round_up(row, kSampleRows); sampled < row + values;
           sampled += kSampleRows) {
        entries.set_shared(sampled / kSampleRows, index * kMostValues + sampled - row);
      }
      row += values;
      sequence.set_within(index++, name, {symbols[piece], symbols[piece + 1]});
    });
  });
  sequence_ = std::move(sequence).finish();
  entries_ = std::move(entries).finish();
}

void CompressedPositions::copy(uint64_t first_row, std::span<uint64_t> out, CpuLevel cpu) const {
  // So many rows expand within the first level of cache.
  constexpr uint64_t kRowsAtOnce = 4 * kSampleRows;
  // Whole symbols from one sample to another.
  constexpr size_t kMostSymbols = kRowsAtOnce + 1;
  struct Stretch {
    uint64_t sample;
    uint64_t skipped;  // rows after the sample
    std::span<uint64_t> out;
    std::span<uint64_t> symbols;
  };
  std::array<std::array<uint64_t, kMostSymbols>, 2> symbols;
  std::array<uint64_t, kRowsAtOnce + 3 * kMostValues> values;

  const auto fetch = [&](std::span<uint64_t> room) -> Stretch {
    if (out.empty()) return {};
    const uint64_t sample = first_row / kSampleRows;
    const uint64_t skipped = first_row % kSampleRows;
    const uint64_t size = std::min(out.size(), kRowsAtOnce - skipped);
    const uint64_t first = entries_[sample] / kMostValues;
    const uint64_t last = entries_[divide_up(first_row + size - 1, kSampleRows)] / kMostValues;
    if (last - first >= room.size()) fail_damaged();
    room = room.first(last + 1 - first);
    samples_.prefetch(sample);
    sequence_.copy(first, room);
    if (size < out.size()) {
      for (uint64_t at = 0; at < room.size(); at += 12) sequence_.prefetch(last + at);
    }
    rules_.prefetch(room, values.data());
    first_row += size;
    return {sample, skipped, std::exchange(out, out.subspan(size)).first(size), room};
  };
  const auto decode = [&](const Stretch& stretch) {
    const uint64_t size = rules_.expand(stretch.symbols, values);
    const uint64_t at_sample = entries_[stretch.sample] % kMostValues;
    if (at_sample + stretch.skipped + stretch.out.size() > size + 1) fail_damaged();
    const uint64_t* next = &values[at_sample + stretch.skipped];
    uint64_t position = std::accumulate(next - stretch.skipped, next, samples_[stretch.sample]);
    const uint64_t mask = rules_.value_mask();
    for (uint64_t& to : stretch.out) to = std::exchange(position, position + *next++) & mask;
  };
  // One stretch's rules are on their way while the one before is decoded.
  with_cpu(cpu, [&] {
    Stretch stretch = fetch(symbols[0]);
    for (size_t turn = 1; !stretch.out.empty(); turn ^= 1)
      decode(std::exchange(stretch, fetch(symbols[turn])));
  });
}

std::string CompressedPositions::options() const {
  return concat(" effort=", effort_,
                dictionary_ == kDictionary.most ? "" : concat(" dictionary=", dictionary_));
}

void CompressedPositions::fields(Fields& field) {
  field("effort", effort_);
  field("dictionary", dictionary_);
  field("rules", rules_);
  field("sequence", sequence_);
  field("samples", samples_);
  field("entries", entries_);
}

}  // namespace calzone
