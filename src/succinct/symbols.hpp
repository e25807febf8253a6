// The input from which sequences with rank are built.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

namespace calzone {

// As symbols, the terminator is 0 and a byte is one more than its value.
constexpr uint64_t symbol_of(uint8_t byte) { return uint64_t{byte} + 1; }
constexpr uint8_t byte_of(uint64_t symbol) { return static_cast<uint8_t>(symbol - 1); }

// Symbols from 0 to 256, which any threads can read in pieces.
struct Symbols {
  static constexpr size_t kAlphabet = 257;

  uint64_t size = 0;
  std::function<void(uint64_t from, std::span<uint16_t> out)> read;
};

}  // namespace calzone
