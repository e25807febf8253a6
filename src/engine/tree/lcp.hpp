// The LCP array: for each row, the length of the prefix that its suffix shares with the previous
// row. Searches for the next and previous smaller value replace the topology of a suffix tree.
//
// Each value is stored in one byte, so one vector comparison searches 16 rows. Larger values are
// stored separately, in row order. A tree of minima has the minimum of each block of 64 rows. Row 0
// and the row past the last have the value 0.
#pragma once

#include <optional>

#include "src/base/vectors.hpp"
#include "src/construct/suffix_array.hpp"
#include "src/succinct/minima.hpp"

namespace calzone {

class Lcp {
 public:
  Lcp() = default;
  // A common prefix ends before the byte `stop`.
  Lcp(const SuffixArray& suffixes, Bytes text, std::optional<uint8_t> stop, const Job& job);

  uint64_t operator[](uint64_t row) const {
    const uint8_t byte = bytes_[row];
    return byte < kLarge ? byte : large_[large_index(row)];
  }

  // next_below returns the first row at or after `from` whose value is below `bound`.
  // previous_below returns the last such row at or before `last`. `bound` must not be 0.
  uint64_t next_below(uint64_t from, uint64_t bound) const {
    const uint32_t below =
        bound > kLarge ? 0 : true_bytes(sixteen(from) < static_cast<uint8_t>(bound));
    return below != 0 ? from + lowest_one(below) : far_next_below(from, bound);
  }
  uint64_t previous_below(uint64_t last, uint64_t bound) const {
    const uint32_t below = bound > kLarge || last < 15
                               ? 0
                               : true_bytes(sixteen(last - 15) < static_cast<uint8_t>(bound));
    return below != 0 ? last + bits_for(below) - 16 : far_previous_below(last, bound);
  }

  // For rows that are not empty.
  uint64_t least(Range rows) const {
    const uint8_t byte = rows.size() <= sizeof(Chars) ? least_byte(rows) : kLarge;
    return byte < kLarge ? byte : far_least(rows);
  }

  void fields(Fields& field) {
    field("bytes", bytes_);
    field("large", large_);
    field("large_before", large_before_);
    field("minima", minima_);
  }

 private:
  static constexpr uint8_t kLarge = UINT8_MAX;
  static constexpr uint64_t kBlock = 64;

  Chars sixteen(uint64_t row) const { return bytes_.load<Chars>(row); }

  // Of at most sixteen rows.
  uint8_t least_byte(Range rows) const {
    return least_lane(sixteen(rows.begin) |
                      reinterpret_cast<Chars>(kLaneNumbers >= static_cast<uint8_t>(rows.size())));
  }

  // A bit for each row of the block whose byte is below `bound`.
  uint64_t bytes_below(uint64_t block, uint64_t bound) const;
  // The large values before a row.
  uint64_t large_index(uint64_t row) const;

  // These three search within one block. The first two may find nothing.
  std::optional<uint64_t> next_in_block(uint64_t from, uint64_t bound) const;
  std::optional<uint64_t> previous_in_block(uint64_t last, uint64_t bound) const;
  uint64_t least_in_block(Range rows) const;

  uint64_t far_next_below(uint64_t from, uint64_t bound) const;
  uint64_t far_previous_below(uint64_t last, uint64_t bound) const;
  uint64_t far_least(Range rows) const;

  Array<uint8_t> bytes_;  // whole blocks
  Packed large_;
  Packed large_before_;  // the number of large values before each block
  Minima minima_;
};

}  // namespace calzone
