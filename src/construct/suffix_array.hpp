// The text's suffixes in sorted order: 4 bytes per row, or 5 from 4 GiB up.
//
// There is a row for each position from 0 to the length. Row 0 is the empty suffix, which stands
// for a terminator smaller than any byte.
#pragma once

#include <cstdint>
#include <span>

#include "src/base/bytes.hpp"
#include "src/base/job.hpp"
#include "src/base/listing.hpp"
#include "src/base/memory.hpp"
#include "src/construct/sort/induced_sort.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {

class SuffixArray {
 public:
  // kWide lets the tests take the 40-bit path on a short text.
  enum class Width { kLeast, kWide };

  // With a `kept_rate` other than 1, the array can only be used to build the BWT and the samples at
  // that rate.
  SuffixArray(Bytes text, const Job& job, const SortRequest& request = {},
              Width width = Width::kLeast);

  // The result includes the array, but not the text.
  static uint64_t memory_to_sort(uint64_t length, Sorter sorter);

  uint64_t rows() const { return rows_; }

  // Calls `use` with the positions, as a span of uint32_t or of Uint40.
  template <class Use>
  auto visit(Use use) const {
    return wide_ ? use(positions<Uint40>()) : use(positions<uint32_t>());
  }

  void keep_first(uint64_t rows) { rows_ = rows; }

  // Transfers the array's memory to the caller.
  Memory release() && { return std::move(memory_); }

 private:
  template <class Position>
  std::span<Position> positions() const {
    return {reinterpret_cast<Position*>(memory_.data()), rows_};
  }

  void sort_by_divsufsort(Bytes text);

  uint64_t rows_;
  bool wide_;
  Memory memory_;
};

// Calls visit(index, position) for each entry of `some` that is a position, and not a BWT byte (see
// SortRequest). `rows` is the size of the whole array.
template <class Position, class Visit>
void for_each_position(std::span<Position> some, uint64_t rows, Visit visit) {
  const auto limit = static_cast<NativeEntry<Position>>(rows);
  constexpr size_t kAtOnce = 2048;
  std::array<uint16_t, kAtOnce + kListingSlack> listed;
  for (size_t first = 0; first < some.size(); first += kAtOnce) {
    const Position* const next = &some[first];
    const size_t size = std::min(kAtOnce, some.size() - first);
    uint16_t* end = listed.data();
    for (size_t from = 0; from < size; from += 64) {
      for (size_t line = 0; line < sizeof(Position); ++line)
        prefetch(reinterpret_cast<const uint8_t*>(next + from + kAtOnce) + line * kCacheLine);
      end = list_ones(true_bits(size - from, [&](size_t at) { return next[from + at] < limit; }),
                      from, end);
    }
    for (const uint16_t* at = listed.data(); at < end; ++at)
      visit(first + *at, uint64_t{next[*at]});
  }
}

// Packs the positions to the minimum width, within the array's own memory.
Packed pack_in_place(SuffixArray suffixes, const Job& job);

}  // namespace calzone
