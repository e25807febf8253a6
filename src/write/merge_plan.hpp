// Decides which shards a change rebuilds, to limit the number of shards and their removed bytes.
#pragma once

#include <span>
#include <vector>

#include "src/base/range.hpp"

namespace calzone {

struct ShardState {
  // Both sizes include each document's separator.
  uint64_t kept_bytes = 0;
  uint64_t removed_bytes = 0;
  bool is_from_change = false;
  bool can_extract = true;
};

// Both functions return ascending ranges of neighbouring shards. Each range is to be rebuilt from
// its remaining documents.

// A byte is rebuilt only if its shard at least doubles, is tiny, or has lost half of its bytes. The
// amortised work is therefore proportional to the size of the changes.
std::vector<Range> merges_after_change(std::span<const ShardState> shards, uint64_t shard_size);

// After these merges no removed bytes are left, and no two neighbours would fit in one shard.
std::vector<Range> merges_to_compact(std::span<const ShardState> shards, uint64_t shard_size);

}  // namespace calzone
