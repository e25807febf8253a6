// Maps a row to its block and to that block's bytes. It uses about 11 bytes per block.
//
// The rows are divided into buckets that cover one to two blocks on average. Each bucket stores its
// first block. A lookup compares the row with the next few blocks, without branching.
#pragma once

#include <span>

#include "src/base/bits.hpp"
#include "src/base/range.hpp"
#include "src/file/fields.hpp"

namespace calzone {

struct BlockStart {
  uint64_t row;
  uint64_t offset;
};

class BlockDirectory {
 public:
  // Entries keep 32 bits of a row, which is enough to compare rows this close.
  static constexpr unsigned kNearBits = 28;

  struct Found {
    uint64_t block;
    Range rows;
    Range bytes;
  };

  BlockDirectory() = default;
  // `starts` has one extra entry after the last block. No block may have more than 2^kNearBits
  // rows.
  explicit BlockDirectory(std::span<const BlockStart> starts);

  uint64_t blocks() const { return entries_.size() - 1 - kCompared; }

  // Returns the first block of the row's bucket. The row is in that block or a later one.
  uint64_t first_candidate(uint64_t row) const { return buckets_[row >> bucket_shift_]; }

  void prefetch_bucket(uint64_t row) const { buckets_.prefetch(row >> bucket_shift_); }

  void prefetch(uint64_t candidate) const {
    if (entries_.is_guarded()) [[unlikely]]
      return entries_.ask(candidate, kCompared + 2);
    entries_.prefetch_direct(candidate);
    entries_.prefetch_direct(candidate + kCompared);
  }

  Found find(uint64_t row, uint64_t candidate) const {
    const auto starts_by_row = [&](const Entry& entry) {
      return static_cast<int32_t>(row - entry.row) >= 0;
    };
    std::array<Entry, kCompared> next_room;
    const Entry* const next = entries_.few(candidate + 1, next_room);
    uint64_t block = candidate;
    for (uint64_t ahead = 0; ahead < kCompared; ++ahead)
      block += starts_by_row(next[ahead]) ? 1 : 0;
    if (block == candidate + kCompared) [[unlikely]] {
      block = partition_index(block, Range{block, buckets_[(row >> bucket_shift_) + 1]}.size(),
                              [&](uint64_t at) { return starts_by_row(entries_[at + 1]); });
    }
    std::array<Entry, 2> room;
    const Entry* const entry = entries_.few(block, room);
    const uint64_t first_row = row - static_cast<uint32_t>(row - entry[0].row);
    const uint64_t first_byte = offset(block);
    return {block,
            {first_row, first_row + static_cast<uint32_t>(entry[1].row - entry[0].row)},
            {first_byte, first_byte + static_cast<uint32_t>(entry[1].offset - entry[0].offset)}};
  }

  uint64_t rows_in(uint64_t block) const { return entries_[block + 1].row - entries_[block].row; }

  uint64_t offset(uint64_t block) const {
    const uint64_t base = span_offsets_[block >> kSpanBits];
    return base + static_cast<uint32_t>(entries_[block].offset - base);
  }

  void fields(Fields& field) {
    field("bucket_shift", bucket_shift_);
    field("buckets", buckets_);
    field("entries", entries_);
    field("span_offsets", span_offsets_);
    field.require(bucket_shift_ <= kNearBits, "bucket_shift");
  }

 private:
  static constexpr uint64_t kCompared = 4;
  // A span of 2^kSpanBits blocks is smaller than 4 GiB.
  static constexpr unsigned kSpanBits = 16;

  // Both modulo 2^32.
  struct Entry {
    uint32_t row;
    uint32_t offset;
  };

  uint64_t bucket_shift_ = 0;
  Array<uint32_t> buckets_;
  Array<Entry> entries_;  // the end entry is repeated 1 + kCompared times
  Array<uint64_t> span_offsets_;
};

}  // namespace calzone
