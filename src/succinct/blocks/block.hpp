// A block of a BWT, coded for its own alphabet in a few adjacent cache lines. A letter is the
// number of a symbol within that alphabet. The layout is:
//
//   u8 its form;  u8 its number of letters, minus 1;  each letter's byte
//   each letter's base, in as many bits as a row needs
//   the form's own bytes
//
// A letter's base plus its rank in the block is the result of the LF mapping, so an LF step reads
// nothing outside the block.
#pragma once

#include <optional>

#include "src/succinct/blocks/run_form.hpp"
#include "src/succinct/blocks/tree_form.hpp"
#include "src/succinct/packed.hpp"
#include "src/succinct/symbols.hpp"

namespace calzone {

enum class Form : uint8_t {
  kRuns,
  kBinaryTree,
  kWideTree,
  kOneSymbol,   // of any length, with no bytes of its own
  kTerminator,  // one row
};

class Block {
 public:
  static constexpr uint64_t kLettersAt = 2;

  static constexpr uint64_t header_size(uint64_t letters, unsigned row_bits) {
    return kLettersAt + letters + (letters * row_bits + 7) / 8;
  }

  struct Step {
    uint64_t row;
    uint64_t symbol;
    uint64_t same;
  };

  Block() = default;
  Block(Reader bytes, unsigned row_bits)
      : bytes_(bytes),
        form_(bytes.get<Form>(0)),
        row_bits_(static_cast<uint8_t>(row_bits)),
        letters_(static_cast<uint16_t>(bytes.at(0)[1] + 1)),
        header_size_(static_cast<uint32_t>(header_size(letters_, row_bits))) {}

  Form form() const { return form_; }
  uint64_t letters() const { return form_ == Form::kTerminator ? 0 : letters_; }
  uint8_t byte(uint64_t letter) const { return bytes_.get<uint8_t>(kLettersAt + letter); }

  std::optional<uint64_t> letter_of(uint8_t byte) const {
    for (uint64_t first = 0; first < letters(); first += 16) {
      const uint32_t equal = equal_bytes(bytes_.at(kLettersAt + first), byte);
      if (equal == 0) continue;
      const uint64_t letter = first + lowest_one(equal);
      return letter < letters_ ? std::optional(letter) : std::nullopt;
    }
    return std::nullopt;
  }

  // Takes an LF step at an offset in the block. The `wanted` rows from that offset must lie in the
  // block. The first `same` of those rows have the same symbol, so they stay adjacent.
  [[gnu::always_inline]] Step step(uint64_t offset, uint64_t wanted) const {
    Letter found = {0, offset, wanted};
    switch (form_) {
      case Form::kRuns: found = RunForm(body()).at(offset, wanted); break;
      case Form::kBinaryTree: found = TreeForm<1>(body()).at(offset, wanted); break;
      case Form::kWideTree: found = TreeForm<2>(body()).at(offset, wanted); break;
      case Form::kTerminator: return {0, 0, 1};
      case Form::kOneSymbol: break;
    }
    return {row_of(found.letter, found.rank), symbol_of(byte(found.letter)), found.same};
  }

  // Returns the LF mapping of a letter's occurrences between two offsets.
  Range rows(uint64_t letter, Range offsets) const {
    switch (form_) {
      case Form::kRuns: offsets = RunForm(body()).ranks(letter, offsets); break;
      case Form::kBinaryTree: offsets = TreeForm<1>(body()).ranks(letter, offsets); break;
      case Form::kWideTree: offsets = TreeForm<2>(body()).ranks(letter, offsets); break;
      default: break;
    }
    return {row_of(letter, offsets.begin), row_of(letter, offsets.end)};
  }

  // These let a caller take a step in stages. `body` returns the bytes after the header. `row_of`
  // converts a letter's rank to a row.
  Reader body() const { return bytes_.from(header_size_); }

  uint64_t row_of(uint64_t letter, uint64_t rank) const {
    const uint64_t bit = letter * row_bits_;
    return (Packed::bits_at(*bytes_.at(kLettersAt + letters_ + bit / 8), bit) + rank) &
           low_bits(row_bits_);
  }
  void prefetch_row_of(uint64_t letter) const {
    bytes_.prefetch(kLettersAt + letters_ + letter * row_bits_ / 8 + 3);
  }

 private:
  Reader bytes_;
  Form form_;
  uint8_t row_bits_;
  uint16_t letters_;
  uint32_t header_size_;
};

}  // namespace calzone
