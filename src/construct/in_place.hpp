// Converts a suffix array in place to a smaller array, on all threads.
#pragma once

#include <cstring>

#include "src/construct/suffix_array.hpp"

namespace calzone {

// Calls convert(positions, first_row, out) for each chunk of rows. `convert` writes `bits` bits per
// row to `out`, which is the start of the chunk itself. It must not write past what it has read.
// The converted chunks are then concatenated, and the rest of the memory is freed.
template <class Convert>
Memory convert_in_place(SuffixArray suffixes, unsigned bits, const char* stage, const Job& job,
                        Convert convert) {
  constexpr uint64_t kChunk = uint64_t{1} << 18;
  const uint64_t rows = suffixes.rows();
  const auto bytes_for = [&](uint64_t count) { return divide_up(count * bits, 8); };
  suffixes.visit([&](auto positions) {
    const auto room = [&](uint64_t row) { return reinterpret_cast<uint8_t*>(&positions[row]); };
    job.for_chunks(stage, rows, kChunk, [&](uint64_t begin, uint64_t end) {
      convert(positions.subspan(begin, end - begin), begin, room(begin));
    });
    for (uint64_t begin = kChunk; begin < rows; begin += kChunk) {
      std::memmove(room(0) + bytes_for(begin), room(begin),
                   bytes_for(std::min(kChunk, rows - begin)));
    }
  });
  Memory memory = std::move(suffixes).release();
  const uint64_t padded = round_up(bytes_for(rows), 8);
  std::memset(memory.data() + bytes_for(rows), 0, padded - bytes_for(rows));
  memory.shrink(padded);
  return memory;
}

}  // namespace calzone
