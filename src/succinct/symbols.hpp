// The input from which sequences with rank are built.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

namespace calzone {

// Symbols from 0 to 256, which any threads can read in pieces.
struct Symbols {
  static constexpr size_t kAlphabet = 257;

  uint64_t size = 0;
  std::function<void(uint64_t from, std::span<uint16_t> out)> read;
};

}  // namespace calzone
