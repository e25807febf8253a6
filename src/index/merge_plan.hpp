// Which shards a change rebuilds, so that they stay few and hold little that is removed.
#pragma once

#include <span>
#include <vector>

#include "util/range.hpp"

namespace calzone {

struct ShardState {
  // Each document counts with its separator.
  uint64_t kept_bytes = 0;
  uint64_t removed_bytes = 0;
  bool is_from_change = false;
  bool can_extract = true;
};

// Both give ranges of neighbouring shards, ascending. Each is to be rebuilt from the documents that
// it keeps.

// A byte is rebuilt only where its shard at least doubles, is tiny, or has lost half of its bytes.
// So the work follows the changes, on average.
std::vector<Range> merges_after_change(std::span<const ShardState> shards, uint64_t shard_size);

// No removed byte is left, and no two neighbours that fit in one shard.
std::vector<Range> merges_to_compact(std::span<const ShardState> shards, uint64_t shard_size);

}  // namespace calzone
