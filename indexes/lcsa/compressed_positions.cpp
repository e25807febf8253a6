#include "indexes/lcsa/compressed_positions.hpp"

#include <array>
#include <numeric>

#include "indexes/lcsa/forest_layout.hpp"

namespace calzone {
namespace {

constexpr uint64_t kMostValues = RuleForest::kMostValues;

// Calls use(a null pointer to the DiskPairing that serves so many rows).
template <class Use>
auto with_disk_pairing(uint64_t rows, Use use) {
  return rows <= INT32_MAX ? use(static_cast<DiskPairing<uint32_t>*>(nullptr))
                           : use(static_cast<DiskPairing<uint64_t>*>(nullptr));
}

}  // namespace

// Writes the bytes of a Packed to a scratch file, one value after another.
class PackedSpool {
 public:
  PackedSpool(uint64_t largest, const std::string& folder)
      : width_(bits_for(largest)), spool_(folder) {}

  void append(uint64_t value) {
    bits_ |= static_cast<__uint128_t>(value) << held_;
    for (held_ += width_; held_ >= 32; held_ -= 32) write_word();
    ++size_;
  }

  Packed finish(MappedExtent& mapped) {
    while (written_ < Packed::bytes_for(size_, width_)) write_word();
    mapped = MappedExtent(spool_.cut());
    return {Array<uint8_t>(mapped.section()), size_, width_};
  }

 private:
  void write_word() {
    spool_.word(static_cast<uint32_t>(bits_));
    bits_ >>= 32;
    written_ += 4;
  }

  unsigned width_;
  Spool spool_;
  __uint128_t bits_ = 0;
  unsigned held_ = 0;
  uint64_t size_ = 0;
  uint64_t written_ = 0;
};

MemoryNeed CompressedPositions::memory_needed(const Build& build) {
  const uint64_t rows = build.basics.length + 1;
  const uint64_t pairing = with_disk_pairing(rows, [&]<class Pairing>(Pairing*) {
    return Pairing::least_memory(rows) + Pairing::memory_for_buffers(rows);
  });
  return {.shared = pairing + rows / kSampleRows * 11,
          .per_thread = kMiB,
          .extra_if_in_memory = rows * (rows <= INT32_MAX ? 7 : 16)};
}

void CompressedPositions::take(const SuffixArray& suffixes, const Build& build) {
  suffixes.visit([&](auto positions) {
    PackedBuilder samples(divide_up(positions.size(), kSampleRows), positions.size() - 1);
    for (uint64_t row = 0; row < positions.size(); row += kSampleRows)
      samples.set(row / kSampleRows, positions[row]);
    samples_ = std::move(samples).finish();
  });
  settings_ = PairingSettings::of(build.options);
  settings_.is_exact != 0
      ? begin_pairing<ExactPairing>(suffixes.rows(), suffixes, settings_, build.job)
      : begin_pairing<PsiPairing>(suffixes.rows(), suffixes, settings_, build.job);
}

void CompressedPositions::take(const SortedRows& rows, const Build& build) {
  settings_ = PairingSettings::of(build.options);
  const uint64_t spare = std::min(build.job.workspace().spare, kMaxTextLength);
  const uint64_t memory = with_disk_pairing(rows.size, [&]<class Pairing>(Pairing*) {
    const uint64_t all = Pairing::least_memory(rows.size) + spare;
    most_leaf_bytes_ = all / Pairing::kBytesPerRule * Pairing::kLeafBytesPerRule;
    return all;
  });
  PackedBuilder samples(divide_up(rows.size, kSampleRows), rows.size - 1);
  const SortedRows::Visit sample = [&](uint64_t first_row, std::span<const Row> batch) {
    for (uint64_t at = 0; at < batch.size(); at += kSampleRows)
      samples.set((first_row + at) / kSampleRows, batch[at].position());
  };
  begin_pairing<DiskPairing>(rows.size, rows, settings_, memory, build.job, sample);
  samples_ = std::move(samples).finish();
}

void CompressedPositions::finish(const Build& build) {
  const uint64_t rows = build.basics.length + 1;
  const uint64_t most_bytes = std::min(4 * rows * settings_.dictionary / 100, most_leaf_bytes_);
  // A rule takes at least one leaf.
  const uint64_t most_rules = 8 * most_bytes / bits_for(rows);
  std::visit(
      [&]<class Pairing>(Pairing& pairing) {
        if constexpr (!std::is_same_v<Pairing, std::monostate>) {
          write(std::move(pairing).compress(most_rules, build.job), rows, most_bytes, build.job);
        }
      },
      pairing_);
  pairing_ = {};
  if (build.text.is_streamed())
    build.job.claim(std::min(section_bytes(rules_), build.job.workspace().spare), "the rules");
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
    grammar.on_disk.release_pages();
  };
  // The symbols before each piece.
  std::vector<uint64_t> symbols(pieces.size() + 1);
  job.for_chunks("counting the sequence", pieces.size(), 1, [&](uint64_t piece, uint64_t /*end*/) {
    uint64_t count = 0;
    for_each_symbol(piece, [&](uint64_t /*name*/, uint64_t /*values*/) { ++count; });
    symbols[piece + 1] = count;
  });
  std::partial_sum(symbols.begin(), symbols.end(), symbols.begin());

  PackedBuilder entries(samples_.size() + 1, symbols.back() * kMostValues);
  entries.set(samples_.size(), (symbols.back() - 1) * kMostValues);
  // Calls set(index, symbol, the piece's indexes).
  const auto write_piece = [&](uint64_t row, auto set) {
    const uint64_t piece = row / kPieceRows;
    uint64_t index = symbols[piece];
    for_each_symbol(piece, [&](uint64_t name, uint64_t values) {
      for (uint64_t sampled = round_up(row, kSampleRows); sampled < row + values;
           sampled += kSampleRows) {
        entries.set_shared(sampled / kSampleRows, index * kMostValues + sampled - row);
      }
      row += values;
      set(index++, name, Range{symbols[piece], symbols[piece + 1]});
    });
  };
  Packed& written = sequence_;
  if (grammar.on_disk.extent().file != nullptr) {
    PackedSpool sequence(layout.largest_symbol(), job.workspace().folder);
    for (uint64_t row = 0; row < rows; row += kPieceRows) {
      job.report("writing the sequence", row, rows);
      write_piece(row,
                  [&](uint64_t /*index*/, uint64_t name, Range /*own*/) { sequence.append(name); });
    }
    written = sequence.finish(sequence_.spooled);
  } else {
    PackedBuilder sequence(symbols.back(), layout.largest_symbol());
    job.for_chunks("writing the sequence", rows, kPieceRows, [&](uint64_t row, uint64_t /*end*/) {
      write_piece(row, [&](uint64_t index, uint64_t name, Range own) {
        sequence.set_within(index, name, own);
      });
    });
    written = std::move(sequence).finish();
  }
  entries_ = std::move(entries).finish();
}

void CompressedPositions::copy(uint64_t first_row, std::span<uint64_t> out, CpuLevel cpu) const {
  // This many rows can be expanded within the L1 cache.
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
  // The rules of one stretch are prefetched while the previous stretch is decoded.
  with_cpu(cpu, [&] {
    Stretch stretch = fetch(symbols[0]);
    for (size_t turn = 1; !stretch.out.empty(); turn ^= 1)
      decode(std::exchange(stretch, fetch(symbols[turn])));
  });
}

void CompressedPositions::fields(Fields& field) {
  field("effort", settings_.effort);
  field("dictionary", settings_.dictionary);
  field.optional("exact", settings_.is_exact, 0);
  field.optional("max_phrase", settings_.max_phrase, 0);
  field.optional("gamma", settings_.gamma, 0);
  field.optional("delta", settings_.delta, 0);
  field("rules", rules_);
  field("sequence", sequence_);
  field("samples", samples_);
  field("entries", entries_);
}

}  // namespace calzone
