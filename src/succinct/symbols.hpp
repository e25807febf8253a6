// The input from which sequences with rank are built.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "src/base/job.hpp"
#include "src/base/memory.hpp"

namespace calzone {

// As symbols, the terminator is 0 and a byte is one more than its value.
constexpr uint64_t symbol_of(uint8_t byte) { return uint64_t{byte} + 1; }
constexpr uint8_t byte_of(uint64_t symbol) { return static_cast<uint8_t>(symbol - 1); }

// The result of a step from a place, in one word: the next place, and above it one more than the
// symbol that was read.
constexpr unsigned kPlaceBits = 48;
constexpr uint64_t stepped(uint64_t place, uint64_t symbol) {
  return (place & ((uint64_t{1} << kPlaceBits) - 1)) | (symbol + 1) << kPlaceBits;
}
constexpr uint64_t place_in(uint64_t word) { return word & ((uint64_t{1} << kPlaceBits) - 1); }
constexpr uint64_t symbol_in(uint64_t word) { return (word >> kPlaceBits) - 1; }

// Symbols from 0 to 256, which any threads can read in pieces.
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
// The same, and the sequence's length.
Buffer<uint64_t> sorted_bounds(const Counts& counts);

// Gives each count that is not zero its number among those, and the others kAbsentColumn.
constexpr uint16_t kAbsentColumn = UINT16_MAX;
Buffer<uint16_t> columns_of(std::span<const uint64_t> counts);

// The indexes of `counts`, that of the largest first. Equals keep their order.
std::vector<uint32_t> by_falling_count(std::span<const uint64_t> counts);

}  // namespace calzone
