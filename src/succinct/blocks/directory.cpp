#include "src/succinct/blocks/directory.hpp"

#include "src/base/error.hpp"

namespace calzone {

BlockDirectory::BlockDirectory(std::span<const BlockStart> starts) {
  const uint64_t blocks = starts.size() - 1;
  const uint64_t rows = starts.back().row;
  if (blocks > UINT32_MAX)
    fail(CALZONE_ERROR_LIMIT, "the BWT needs more than ", UINT32_MAX,
         " blocks, which is the limit; split the text into shards");

  Buffer<Entry> entries(starts.size() + kCompared);
  Buffer<uint64_t> span_offsets((blocks >> kSpanBits) + 1);
  for (uint64_t block = 0; block < entries.size(); ++block) {
    const BlockStart start = starts[std::min(block, blocks)];
    entries[block] = {static_cast<uint32_t>(start.row), static_cast<uint32_t>(start.offset)};
  }
  for (uint64_t span = 0; span < span_offsets.size(); ++span)
    span_offsets[span] = starts[span << kSpanBits].offset;

  bucket_shift_ = std::min(bits_for(rows / blocks), kNearBits);
  Buffer<uint32_t> buckets((rows >> bucket_shift_) + 2);
  uint32_t block = 0;
  for (uint64_t bucket = 0; bucket < buckets.size(); ++bucket) {
    while (block + 1 < blocks && starts[block + 1].row <= bucket << bucket_shift_) ++block;
    buckets[bucket] = block;
  }
  buckets_ = Array<uint32_t>(std::move(buckets));
  entries_ = Array<Entry>(std::move(entries));
  span_offsets_ = Array<uint64_t>(std::move(span_offsets));
}

}  // namespace calzone
