// The text's suffixes in sorted order, by Mori's libdivsufsort: 4 bytes a row, or 8 from 2 GiB up.
//
// There is a row for each position from 0 to the length. Row 0 is the empty suffix, which stands
// for a terminator smaller than any byte.
#pragma once

#include <cstdint>
#include <span>

#include "src/base/job.hpp"
#include "src/base/memory.hpp"
#include "src/succinct/packed.hpp"
#include "util/bytes.hpp"

namespace calzone {

class SuffixArray {
 public:
  // kWide lets the tests take the 64-bit path on a short text.
  enum class Width { kLeast, kWide };

  SuffixArray(Bytes text, const Job& job, Width width = Width::kLeast);

  static uint64_t bytes_per_row(uint64_t length) { return length < INT32_MAX ? 4 : 8; }

  uint64_t rows() const { return rows_; }

  // Calls `use` with the positions, as a span of uint32_t or of uint64_t.
  template <class Use>
  auto visit(Use use) const {
    return wide_ ? use(positions<uint64_t>()) : use(positions<uint32_t>());
  }

  void keep_first(uint64_t rows) { rows_ = rows; }

  // For whoever reuses the room.
  Memory release() && { return std::move(memory_); }

 private:
  template <class Position>
  std::span<Position> positions() const {
    return {reinterpret_cast<Position*>(memory_.data()), rows_};
  }

  uint64_t rows_;
  bool wide_;
  Memory memory_;
};

// The same positions in as few bits as they need, in the same room.
Packed pack_in_place(SuffixArray suffixes, const Job& job);

}  // namespace calzone
