// Psi as stored in Sadakane's compressed suffix array (2003). Psi maps a row to the row of the
// suffix that is one byte shorter. It increases over the rows that start with the same symbol, so
// it is gap-encoded.
//
// Each block of rows stores its first value as a sample, and a stream with one pair for each run of
// consecutive values. The pair is the gap after the run and the run's length. Gaps are modulo the
// number of rows.
#pragma once

#include <string>

#include "src/base/strings.hpp"
#include "src/engine/backend.hpp"
#include "src/engine/fm/representation.hpp"
#include "src/succinct/pair_streams.hpp"
#include "src/succinct/permutation.hpp"

namespace calzone {

class Psi {
 public:
  static constexpr OptionSpec kStep = number_option("samplepsi", 1, 16384);
  // The original's options: the step as a power of two, and the sample rate of the inverse array.
  static constexpr OptionSpec kStepBits = number_option("-L", 0, 14);
  static constexpr OptionSpec kInverseRate = number_option("-D2", 1);
  static constexpr Offers kOffers = {
      .walks_forward = true, .walks_in_groups = true, .sets_sample_stride = true};
  static constexpr double kStepCost = 100;
  static constexpr Pace kPace = {8, 8};

  // Two advances: one finds the block's stream, and one reads it.
  struct Walk {
    uint64_t row;
    uint64_t block;
    uint64_t offset;  // of the stream, or kNotFound
    uint64_t left;    // the row that the last step started from
  };

  // A backward search step. For each end of the range, it finds the symbol's first row whose Psi
  // value is not below that end. `begin_search` does a binary search over every kGroup-th sample,
  // and those samples stay in cache. The first advance searches one group of samples, and the
  // second reads one block.
  struct Search {
    Rows rows;
    Rows symbol_rows;
    std::array<Range, 2> blocks;
    std::array<uint64_t, 2> offsets;
  };

  Psi() = default;
  Psi(const Symbols& bwt, const Build& build);

  // Converts -D2 to a stride of the sample permutation. A back pointer at that stride uses as much
  // space as an inverse sample at the rate -D2.
  static uint64_t sample_stride(const Build& build) {
    if (!build.options.has(kInverseRate.name)) return Permutation::kUsualStride;
    return std::clamp<uint64_t>(build.options.number(kInverseRate.name, 1) /
                                    std::max<uint64_t>(build.basics.sample_rate, 1),
                                1, Permutation::kLongestStride);
  }

  Rows extend(Rows rows, uint8_t byte) const { return search_in_steps(*this, rows, byte); }

  // Psi cannot list the bytes that precede a range of rows. Each byte is therefore searched for,
  // the most frequent first, until all the rows are accounted for.
  void extend_all(Rows rows, Extensions& out) const {
    uint64_t left = rows.size();
    for (size_t at = 0; at < frequent_first_.size() && left > 0; ++at) {
      const Rows next = extend(rows, frequent_first_[at]);
      out.add(frequent_first_[at], next);
      left -= std::min(left, next.size());
    }
  }

  Search begin_search(Rows rows, uint8_t byte) const {
    const Rows own = {starts_[symbol_of(byte)], std::min(starts_[symbol_of(byte) + 1], rows_)};
    // The blocks that start within the symbol's rows.
    const Range blocks = {own.begin / step_ + 1, divide_up(own.end, step_)};
    const Range groups = {divide_up(blocks.begin, kGroup), divide_up(blocks.end, kGroup)};
    const auto group_for = [&](uint64_t value) {
      const uint64_t next = first_not_below(group_samples_, groups, value);
      return overlap(blocks, {(next - 1) * kGroup, next * kGroup});
    };
    return {rows, own, {group_for(rows.begin), group_for(rows.end)}, {kNotFound, kNotFound}};
  }

  void prefetch(const Search& search) const {
    for (size_t side = 0; side < 2; ++side) {
      const Range blocks = search.blocks[side];
      if (search.offsets[side] != kNotFound) {
        prefetch_stream(search.offsets[side]);
        continue;
      }
      for (const uint64_t block : {blocks.begin, (blocks.begin + blocks.end) / 2, blocks.end})
        samples_.prefetch(block);
      streams_.prefetch_offset(blocks.begin);
      streams_.prefetch_offset(blocks.end - 1);
    }
  }

  bool advance(Search& search) const {
    auto& [rows, own, blocks, offsets] = search;
    if (rows.empty() || own.empty()) {
      rows = {};
      return true;
    }
    if (offsets[0] == kNotFound) {
      blocks[0].begin = first_not_below(samples_, blocks[0], rows.begin) - 1;
      blocks[1].begin = first_not_below(samples_, blocks[1], rows.end) - 1;
      offsets = {streams_.offset(blocks[0].begin), streams_.offset(blocks[1].begin)};
      return false;
    }
    Scanner scanner(*this, blocks[0].begin, offsets[0], own);
    rows.begin = scanner.first_not_below(rows.begin);
    if (blocks[1].begin != blocks[0].begin)
      scanner = Scanner(*this, blocks[1].begin, offsets[1], own);
    rows.end = scanner.first_not_below(rows.end);
    return true;
  }

  Rows rows_of(const Search& search) const { return search.rows; }

  Walk begin_walk(uint64_t row) const { return {row, row / step_, kNotFound, 0}; }

  void prefetch(const Walk& walk) const {
    if (walk.offset != kNotFound) return prefetch_stream(walk.offset);
    streams_.prefetch_offset(walk.block);
    samples_.prefetch(walk.block);
  }

  bool advance(Walk& walk) const { return advance_group(walk, 1) > 0; }

  uint64_t advance_group(Walk& walk, uint64_t rows) const {
    if (walk.offset == kNotFound) {
      walk.offset = streams_.offset(walk.block);
      return 0;
    }
    uint64_t skipped = walk.row - walk.block * step_;
    // Without gaps, values would rise with the rows.
    uint64_t value = samples_[walk.block] + skipped;
    PairCode::Reader reader = streams_.reader(walk.offset);
    Pair pair = reader.next();
    for (; skipped >= pair.run; pair = reader.next()) {
      skipped -= pair.run;
      value += pair.number;
    }
    if (value >= rows_) [[unlikely]]
      value %= rows_;
    walk = {value, value / step_, kNotFound, walk.row};
    return std::min(rows, pair.run - skipped);
  }

  bool is_guarded() const { return samples_.is_guarded(); }

  uint64_t row_of(const Walk& walk) const { return walk.row; }

  uint64_t symbol_read(const Walk& walk) const {
    uint64_t symbol = guesses_[walk.left >> guess_shift_];
    while (symbol + 1 < Symbols::kAlphabet && starts_[symbol + 1] <= walk.left) ++symbol;
    return symbol;
  }

  std::string options() const { return concat(" samplepsi=", step_); }

  void fields(Fields& field);

 private:
  static constexpr uint64_t kNotFound = UINT64_MAX;
  static constexpr uint64_t kGroup = PairStreams::kGroup;

  // Reads a block's runs, for values that ascend from call to call.
  class Scanner {
   public:
    Scanner(const Psi& psi, uint64_t block, uint64_t offset, Rows own)
        : reader_(psi.streams_.reader(offset)),
          pair_(reader_.next()),
          row_(block * psi.step_),
          value_(psi.samples_[block]),
          rows_(psi.rows_),
          within_(overlap(own, {row_, row_ + psi.step_})) {}

    uint64_t first_not_below(uint64_t value) {
      for (; row_ + pair_.run <= within_.begin || value_ + pair_.run <= value;
           pair_ = reader_.next()) {
        if (row_ + pair_.run >= within_.end) return within_.end;
        row_ += pair_.run;
        value_ += pair_.run + pair_.number;
        if (value_ >= rows_) [[unlikely]]
          value_ %= rows_;
      }
      return std::min(std::max(row_ + Range{value_, value}.size(), within_.begin), within_.end);
    }

   private:
    PairCode::Reader reader_;
    Pair pair_;
    uint64_t row_;
    uint64_t value_;
    uint64_t rows_;
    Rows within_;
  };

  static uint64_t first_not_below(const Packed& samples, Range within, uint64_t value) {
    return partition_index(within.begin, within.size(),
                           [&](uint64_t at) { return samples[at] < value; });
  }

  void prefetch_stream(uint64_t offset) const {
    streams_.bytes().prefetch(offset);
    streams_.bytes().prefetch(offset + kCacheLine - 1);
  }

  void note_symbols(const Counts& counts);
  void order_bytes();

  uint64_t rows_ = 0;
  uint64_t step_ = 0;
  Array<uint64_t> starts_;  // of each symbol's rows, and the end
  uint64_t guess_shift_ = 0;
  Array<uint16_t> guesses_;  // the symbol that each stretch of rows starts with
  Packed samples_;
  Packed group_samples_;
  PairStreams streams_;
  std::vector<uint8_t> frequent_first_;  // the bytes that occur
};

}  // namespace calzone
