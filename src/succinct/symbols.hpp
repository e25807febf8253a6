// The input from which sequences with rank are built.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "src/base/bytes.hpp"
#include "src/base/job.hpp"
#include "src/base/memory.hpp"

namespace calzone {

// As symbols, the terminator is 0 and a byte is one more than its value.
constexpr uint64_t symbol_of(uint8_t byte) { return uint64_t{byte} + 1; }
constexpr uint8_t byte_of(uint64_t symbol) { return static_cast<uint8_t>(symbol - 1); }

// Packs the result of a step into one word. The low kPlaceBits bits are the next place (a row or a
// position in a wavelet tree). The bits above are the symbol that was read, plus 1.
constexpr unsigned kPlaceBits = 48;
constexpr uint64_t step_result(uint64_t place, uint64_t symbol) {
  return (place & ((uint64_t{1} << kPlaceBits) - 1)) | (symbol + 1) << kPlaceBits;
}
constexpr uint64_t place_in(uint64_t word) { return word & ((uint64_t{1} << kPlaceBits) - 1); }
constexpr uint64_t symbol_in(uint64_t word) { return (word >> kPlaceBits) - 1; }

// A sequence of symbols from 0 to 256. Any thread can read any part of it.
struct Symbols {
  static constexpr size_t kAlphabet = 257;

  uint64_t size = 0;
  std::function<void(uint64_t from, std::span<uint16_t> out)> read;

  std::vector<uint16_t> piece(uint64_t begin, uint64_t end) const {
    std::vector<uint16_t> symbols(end - begin);
    read(begin, symbols);
    return symbols;
  }
};

// A number for each symbol.
using Counts = std::array<uint64_t, Symbols::kAlphabet>;

void add_counts(std::span<const uint16_t> symbols, Counts& counts);

// The counts before each chunk of the sequence, and after the last.
std::vector<Counts> count_chunks(const Symbols& symbols, uint64_t chunk, const Job& job);

// Where each symbol starts once the sequence is sorted.
Counts sorted_starts(const Counts& counts);
// Like sorted_starts, followed by the length of the sequence.
Buffer<uint64_t> sorted_bounds(const Counts& counts);

// Numbers the nonzero counts consecutively from 0. Zero counts get kAbsentColumn.
constexpr uint16_t kAbsentColumn = UINT16_MAX;
Buffer<uint16_t> columns_of(std::span<const uint64_t> counts);

// Returns the indexes of `counts` in descending order of count. Ties stay in index order.
std::vector<uint32_t> by_falling_count(std::span<const uint64_t> counts);

// Converts part of a BWT from bytes to symbols. `terminator_at` may be outside that part.
void widen_symbols(Bytes bytes, uint64_t terminator_at, std::span<uint16_t> out);

}  // namespace calzone
