#include "indexes/ccsa/block_links.hpp"

#include <numeric>

#include "src/construct/plain_psi.hpp"

namespace calzone {

std::span<const int64_t> BlockLinks::describe(Record& record, uint64_t first_row, const Packed& psi,
                                              std::array<int64_t, kRecordRows>& distances) const {
  record.block_starts = {};
  size_t blocks = 0;
  for (uint64_t offset = 0; offset < std::min(kRecordRows, psi.size() - first_row); ++offset) {
    const uint64_t row = first_row + offset;
    distances[blocks] = static_cast<int64_t>(psi[row] - row);
    const uint64_t is_new = blocks == 0 || distances[blocks] != distances[blocks - 1] ? 1 : 0;
    record.block_starts[offset / 64] |= is_new << offset % 64;
    blocks += is_new;
  }
  const auto [least, most] = std::ranges::minmax(std::span(distances).first(blocks));
  const uint64_t symbol = partition_index(1, Symbols::kAlphabet,
                                          [&](uint64_t at) { return starts_[at] <= first_row; }) -
                          1;
  record.least = least * (1 << kSymbolBits) + static_cast<int64_t>(symbol);
  record.links = std::bit_width(static_cast<uint64_t>(most - least));
  return std::span(distances).first(blocks);
}

BlockLinks::BlockLinks(const Symbols& bwt, const Job& job) {
  constexpr uint64_t kRecordsAtOnce = 4096;
  const std::vector<Counts> before = count_chunks(bwt, kPsiChunk, job);
  starts_ = Array<uint64_t>(sorted_bounds(before.back()));
  const Packed psi = plain_psi(bwt, before, job);

  Buffer<Record> records(divide_up(bwt.size, kRecordRows));
  // The links of each chunk start a word, so that no two threads write to one.
  std::vector<uint64_t> words_before(divide_up(records.size(), kRecordsAtOnce) + 1);
  job.for_chunks(
      "finding blocks", records.size(), kRecordsAtOnce, [&](uint64_t begin, uint64_t end) {
        std::array<int64_t, kRecordRows> distances;
        uint64_t bits = 0;
        for (uint64_t at = begin; at < end; ++at) {
          const size_t blocks = describe(records[at], at * kRecordRows, psi, distances).size();
          bits += blocks * records[at].links;
        }
        words_before[begin / kRecordsAtOnce + 1] = divide_up(bits, 64);
      });
  std::partial_sum(words_before.begin(), words_before.end(), words_before.begin());

  Buffer<uint64_t> words(words_before.back());
  job.for_chunks(
      "linking blocks", records.size(), kRecordsAtOnce, [&](uint64_t begin, uint64_t end) {
        std::array<int64_t, kRecordRows> distances;
        uint64_t bit = 64 * words_before[begin / kRecordsAtOnce];
        for (uint64_t at = begin; at < end; ++at) {
          Record& record = records[at];
          const std::span blocks = describe(record, at * kRecordRows, psi, distances);
          const uint64_t width = record.links;
          record.links |= bit << kWidthBits;
          for (size_t block = 0; width > 0 && block < blocks.size(); ++block, bit += width) {
            const uint64_t link = blocks[block] - (record.least >> kSymbolBits);
            words[bit / 64] |= link << bit % 64;
            if (bit % 64 + width > 64) words[bit / 64 + 1] |= link >> -bit % 64;
          }
        }
      });
  records_ = Array<Record>(std::move(records));
  links_ = Array<uint8_t>(Section::of(std::move(words).release()));
}

}  // namespace calzone
