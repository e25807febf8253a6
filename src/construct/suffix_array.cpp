#include "src/construct/suffix_array.hpp"

#include <new>

#include "src/construct/divsufsort.hpp"
#include "src/construct/in_place.hpp"

namespace calzone {

namespace {

bool is_wide(uint64_t length) { return length > kLongestNarrowText; }
bool suits_divsufsort32(uint64_t length) { return length < INT32_MAX; }

}  // namespace

SuffixArray::SuffixArray(Bytes text, const Job& job, const SortRequest& request, Width width)
    : rows_(text.size() + 1), wide_(width == Width::kWide || is_wide(text.size())) {
  if (text.size() >= 2 * kTopBit<Uint40>) throw std::bad_alloc();
  job.report(kSortingStage, 0, rows_);
  bool is_sorted = false;
  if (job.sorter() == Sorter::kInduced) {
    memory_ = Memory(round_up(rows_ * (wide_ ? sizeof(Uint40) : sizeof(uint32_t)), 8));
    SortRequest own = request;
    // If this sort gives up, divsufsort needs less memory.
    own.may_give_up =
        job.workspace().is_tight && suits_divsufsort32(text.size()) && has_divsufsort();
    is_sorted = visit([&](auto all) { return induced_sort(text, all.subspan(1), own, job); });
  }
  if (!is_sorted) sort_by_divsufsort(text);
  visit([&]<class Position>(std::span<Position> all) {
    all[0] = static_cast<Position>(text.size());
  });
  job.report(kSortingStage, rows_, rows_);
}

uint64_t SuffixArray::memory_to_sort(uint64_t length, Sorter sorter) {
  if (sorter == Sorter::kDivsufsort) return length * (suits_divsufsort32(length) ? 4 : 8);
  return length * (is_wide(length) ? sizeof(Uint40) : sizeof(uint32_t)) + length / 8 * 3;
}

// divsufsort writes signed entries of 32 or 64 bits.
void SuffixArray::sort_by_divsufsort(Bytes text) {
  const bool narrows = wide_ || !suits_divsufsort32(text.size());
  memory_ = {};
  memory_ = Memory(round_up(rows_ * (narrows ? sizeof(int64_t) : sizeof(int32_t)), 8));
  if (!narrows) return calzone::sort_by_divsufsort(text, positions<int32_t>().data() + 1);
  calzone::sort_by_divsufsort(text, positions<int64_t>().data() + 1);
  visit([&]<class Position>(std::span<Position> all) {
    for (uint64_t row = 1; row < rows_; ++row)
      all[row] = static_cast<Position>(load_unaligned<uint64_t>(memory_.data() + 8 * row));
    memory_.shrink(round_up(all.size_bytes(), 8));
  });
}

Packed pack_in_place(SuffixArray suffixes, const Job& job) {
  const uint64_t rows = suffixes.rows();
  const unsigned width = bits_for(rows - 1);
  const auto pack_chunk = [width](auto positions, uint64_t /*first_row*/, uint8_t* out) {
    uint64_t pending = 0;
    unsigned bits = 0;
    for (const uint64_t position : positions) {
      pending |= position << bits;
      bits += width;
      if (bits < 64) continue;
      std::memcpy(out, &pending, sizeof pending);
      out += sizeof pending;
      bits -= 64;
      pending = position >> (width - bits);
    }
    std::memcpy(out, &pending, divide_up(bits, 8));
  };
  Memory bits = convert_in_place(std::move(suffixes), width, "packing suffixes", job, pack_chunk);
  return {Buffer<uint8_t>(std::move(bits)), rows, width};
}

}  // namespace calzone
