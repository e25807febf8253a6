// Backward search steps over a block's BWT, in a layout whose cache misses can all be prefetched.
// It uses up to three bytes per row. A wavelet tree would use less than one byte, but would miss
// the cache at each level.
//
// A record stores the BWT bytes of some rows, followed by each letter's count up to the middle of
// those rows.
#pragma once

#include <array>

#include "src/base/vectors.hpp"
#include "src/construct/bwt.hpp"

namespace calzone {

class ByteRanks {
 public:
  // The BWT has under 2^32 rows.
  ByteRanks(const Bwt& bwt, const Job& job);

  void prefetch(uint64_t row, uint8_t byte) const {
    const uint8_t* const record = record_of(row);
    calzone::prefetch(record + offset_of(row));
    calzone::prefetch(record + inner_line(row));
    calzone::prefetch(record + counters_[byte]);
  }

  // Returns how many rows sort before the string that is `byte` followed by the suffix of `row`.
  uint64_t step(uint64_t row, uint8_t byte) const {
    const uint8_t* const record = record_of(row);
    const uint64_t line = offset_of(row) / 64 * 64;
    const uint64_t in_first_half = (row & half_) == 0 ? UINT64_MAX : 0;
    uint64_t between = ones(equal_bits(record + line, byte) & (low_bits(row) ^ in_first_half));
    if (half_ > 64)
      between += pick<uint64_t>(line == inner_line(row), 0,
                                ones(equal_bits(record + inner_line(row), byte)));
    const uint64_t middle = uint64_t{bases_[row >> kSpanBits][byte]} +
                            load_unaligned<uint16_t>(record + counters_[byte]);
    const bool after_terminator = (byte == 0) & (row > terminator_row_);
    return middle + ((between ^ in_first_half) - in_first_half) - (after_terminator ? 1 : 0);
  }

 private:
  static constexpr unsigned kSpanBits = 16;
  using Bases = std::array<uint32_t, 256>;

  static uint64_t equal_bits(const uint8_t* line, uint8_t byte) {
    uint64_t bits = 0;
    for (size_t at = 0; at < 64; at += sizeof(Chars))
      bits |= uint64_t{equal_bytes(line + at, byte)} << at;
    return bits;
  }

  uint8_t* record_of(uint64_t row) const { return &records_[(row >> record_bits_) * record_size_]; }
  uint64_t offset_of(uint64_t row) const { return row & (2 * half_ - 1); }
  // The line that lies beside the middle, on the row's side.
  uint64_t inner_line(uint64_t row) const { return half_ - ((row & half_) == 0 ? 64 : 0); }

  uint64_t terminator_row_;
  uint64_t half_ = 0;  // of a record's rows
  unsigned record_bits_ = 0;
  uint64_t record_size_ = 0;
  std::array<uint16_t, 256> counters_{};  // the offset of each byte's counter in a record
  Buffer<Bases> bases_;                   // the step from the first row of each span
  Buffer<uint8_t> records_;
};

}  // namespace calzone
