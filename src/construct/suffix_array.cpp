#include "src/construct/suffix_array.hpp"

#include <divsufsort.h>
#include <divsufsort64.h>

#include <new>

#include "src/construct/in_place.hpp"

namespace calzone {

SuffixArray::SuffixArray(Bytes text, const Job& job, Width width)
    : rows_(text.size() + 1),
      wide_(width == Width::kWide || bytes_per_row(text.size()) == sizeof(uint64_t)),
      memory_(round_up(rows_ * (wide_ ? sizeof(uint64_t) : sizeof(uint32_t)), 8)) {
  job.report("sorting suffixes", 0, rows_);
  int failure = 0;
  if (!text.empty() && wide_) {
    failure = divsufsort64(text.data(), positions<saidx64_t>().data() + 1,
                           static_cast<saidx64_t>(text.size()));
  } else if (!text.empty()) {
    failure =
        divsufsort(text.data(), positions<saidx_t>().data() + 1, static_cast<saidx_t>(text.size()));
  }
  if (failure != 0) throw std::bad_alloc();  // its one way to fail on sound arguments
  visit([&]<class Position>(std::span<Position> all) {
    all[0] = static_cast<Position>(text.size());
  });
  job.report("sorting suffixes", rows_, rows_);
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
