#include "src/construct/byte_ranks.hpp"

#include <algorithm>
#include <vector>

#include "src/base/pages.hpp"

namespace calzone {

// The terminator and the padding of the last record count as zeros.
ByteRanks::ByteRanks(const Bwt& bwt, const Job& job) : terminator_row_(bwt.terminator_row()) {
  constexpr uint64_t kSpan = uint64_t{1} << kSpanBits;
  const Bytes bytes = bwt.bytes();
  const std::vector<Counts> before = count_chunks(bwt.symbols(), kSpan, job);
  const Counts starts = sorted_starts(before.back());
  bases_ = Buffer<Bases>(bytes.size() / kSpan + 1);
  for (uint64_t span = 0; span < bases_.size(); ++span) {
    for (size_t byte = 0; byte <= UINT8_MAX; ++byte)
      bases_[span][byte] = static_cast<uint32_t>(starts[byte + 1] + before[span][byte + 1]);
    bases_[span][0] += static_cast<uint32_t>(before[span][0]);
  }

  // The bytes that do not occur share a counter, which stays zero.
  std::vector<uint8_t> letters;
  for (size_t byte = 0; byte <= UINT8_MAX; ++byte) {
    if (byte == 0 || before.back()[byte + 1] > 0) letters.push_back(static_cast<uint8_t>(byte));
  }
  const uint64_t columns = std::min<uint64_t>(letters.size() + 1, 256);
  record_bits_ = columns <= 128 ? 7 : 8;
  half_ = uint64_t{1} << (record_bits_ - 1);
  record_size_ = 2 * half_ + round_up(2 * columns, kCacheLine);
  counters_.fill(static_cast<uint16_t>(2 * half_ + 2 * (columns - 1)));
  for (size_t column = 0; column < letters.size(); ++column)
    counters_[letters[column]] = static_cast<uint16_t>(2 * half_ + 2 * column);

  records_ = Buffer<uint8_t>(((bytes.size() >> record_bits_) + 1) * record_size_);
  touch_pages(records_.data(), records_.size(), job);
  job.for_chunks("counting bytes", bytes.size() + 1, kSpan, [&](uint64_t begin, uint64_t end) {
    std::array<uint16_t, 256> counts{};
    const auto count = [&, half = half_](const uint8_t* from) {
      for (const uint8_t* const stop = from + half; from < stop; from += sizeof(Chars)) {
        if (equal_bytes(from, *from) == UINT16_MAX) {
          counts[counters_[*from] / 2 - half] += sizeof(Chars);
        } else {
          for (const uint8_t byte : Bytes(from, sizeof(Chars)))
            ++counts[counters_[byte] / 2 - half];
        }
      }
    };
    for (uint64_t row = begin; row < end; row += 2 * half_) {
      uint8_t* const record = record_of(row);
      std::copy_n(bytes.data() + row, std::min(2 * half_, bytes.size() - row), record);
      count(record);
      std::memcpy(record + 2 * half_, counts.data(), 2 * columns);
      count(record + half_);
    }
  });
}

}  // namespace calzone
