// The suffix array as linked blocks (Makinen and Navarro, 2004). A block is a range of rows whose
// positions are those of another range, each minus 1. The block's link points to that other range,
// so following a link moves to the suffix that is one byte shorter (Psi).
//
// A record covers 128 rows. It has a bit for each row that starts a block, and the offset of the
// links of those blocks. A link is stored as its distance from its block, minus the record's
// smallest distance, at the width of the record's largest value. A step costs two dependent cache
// misses.
#pragma once

#include "src/engine/fm/representation.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {

class BlockLinks {
 public:
  static constexpr Offers kOffers = {.walks_forward = true};
  static constexpr Pace kPace = kLinePace;

  // Two advances: the first reads the record and the row's first symbol, and the second the link.
  struct Walk {
    uint64_t row;
    uint64_t link;  // the link's bit offset and, in the low bits, its width; or kNotFound
    uint64_t symbol;
  };

  BlockLinks() = default;
  BlockLinks(const Symbols& bwt, const Job& job);

  Walk begin_walk(uint64_t row) const { return {row, kNotFound, 0}; }

  void prefetch(const Walk& walk) const {
    walk.link == kNotFound ? records_.prefetch(walk.row / kRecordRows)
                           : links_.prefetch(walk.link >> kWidthBits >> 3);
  }

  bool advance(Walk& walk) const {
    if (walk.link != kNotFound) {
      const uint64_t bit = walk.link >> kWidthBits;
      walk.row += links_.load<uint64_t>(bit / 8) >> (bit % 8) & low_bits(walk.link);
      walk.link = kNotFound;
      return true;
    }
    Record room;
    const Record& record = records_.at(walk.row / kRecordRows, room);
    const uint64_t offset = walk.row % kRecordRows;
    const uint64_t block = ones(record.block_starts[offset / 64] << (63 - offset % 64)) +
                           (offset < 64 ? 0 : ones(record.block_starts[0])) - 1;
    uint64_t symbol = record.least & low_bits(kSymbolBits);
    while (symbol + 1 < Symbols::kAlphabet && starts_[symbol + 1] <= walk.row) ++symbol;
    const uint64_t link =
        record.links + (block * (record.links & low_bits(kWidthBits)) << kWidthBits);
    walk = {walk.row + (record.least >> kSymbolBits), link & INT64_MAX, symbol};
    return false;
  }

  bool is_guarded() const { return records_.is_guarded(); }

  uint64_t row_of(const Walk& walk) const { return walk.row; }
  uint64_t symbol_read(const Walk& walk) const { return walk.symbol; }

  void fields(Fields& field) {
    field("starts", starts_);
    field("records", records_);
    field("links", links_);
  }

 private:
  static constexpr uint64_t kRecordRows = 128;
  static constexpr unsigned kWidthBits = 6;
  static constexpr unsigned kSymbolBits = 9;
  static constexpr uint64_t kNotFound = UINT64_MAX;

  struct Record {
    std::array<uint64_t, 2> block_starts;
    int64_t least;   // the smallest distance and, in the low bits, the first row's symbol
    uint64_t links;  // the links' bit offset and, in the low bits, their width
  };

  // Fills in a record, except for the bit offset of its links. Returns the distances of its blocks.
  std::span<const int64_t> describe(Record& record, uint64_t first_row, const Packed& psi,
                                    std::array<int64_t, kRecordRows>& distances) const;

  Array<uint64_t> starts_;  // of each symbol's rows, and the end
  Array<Record> records_;
  Array<uint8_t> links_;
};

}  // namespace calzone
