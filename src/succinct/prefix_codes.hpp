// Many canonical Huffman codes over bytes, in a form small enough to store thousands. A code uses
// 52 bytes, plus one byte for each of its symbols.
#pragma once

#include <array>
#include <span>

#include "src/file/fields.hpp"
#include "src/succinct/bit_stream.hpp"

namespace calzone {

class PrefixCodes {
 public:
  class Builder;

  static constexpr unsigned kLongest = 12;

  struct Word {
    uint16_t bits : kLongest;
    uint16_t length : 4;  // 0 for a symbol that the code lacks
  };
  using Words = std::array<Word, UINT8_MAX + 1>;

  uint8_t decode(uint64_t code, BitReader& in) const {
    const Table& table = *tables_.direct(tables_.is_direct(code) ? code : 0);
    const auto next = static_cast<uint16_t>(in.peek(kLongest));
    unsigned shorter = 0;
    for (unsigned at = 0; at + 1 < kLongest; ++at) shorter += table.limits[at] <= next ? 1 : 0;
    in.skip(shorter + 1);
    return symbols_[table.first_symbol + static_cast<uint16_t>(table.bases[shorter] +
                                                               (next >> (kLongest - 1 - shorter)))];
  }

  void fields(Fields& field) {
    field("tables", tables_);
    field("symbols", symbols_);
    if (field.loading()) tables_ = tables_.unguarded();
  }

 private:
  // Both arrays are indexed by length - 1. `limits` is the end of the codewords of that length,
  // when all are padded to kLongest bits. `bases` is added to a codeword, modulo 2^16, to get the
  // index of its symbol.
  struct Table {
    std::array<uint16_t, kLongest> limits;
    std::array<uint16_t, kLongest> bases;
    uint32_t first_symbol;
  };

  Array<Table> tables_;
  Array<uint8_t> symbols_;
};

class PrefixCodes::Builder {
 public:
  // Adds a code for these byte counts, and returns its codewords.
  Words add(std::span<const uint64_t> counts);

  PrefixCodes finish() const;

 private:
  std::vector<Table> tables_;
  std::vector<uint8_t> symbols_;
};

}  // namespace calzone
