#include "src/write/merge_plan.hpp"

#include "src/base/memory.hpp"

namespace calzone {
namespace {

// A larger factor makes changes cheaper, and leaves queries more shards to search.
constexpr uint64_t kGrowth = 8;
// Rebuilding this much takes some milliseconds.
constexpr uint64_t kTiny = 128 * kKiB;

}  // namespace

std::vector<Range> merges_after_change(std::span<const ShardState> shards, uint64_t shard_size) {
  std::vector<Range> merges;
  for (size_t end = shards.size(); end > 0;) {
    size_t begin = end - 1;
    uint64_t total = 0;
    uint64_t largest = 0;
    for (size_t at = end; at-- > 0 && shards[at].is_from_change && shards[at].can_extract;) {
      total += shards[at].kept_bytes;
      largest = std::max(largest, shards[at].kept_bytes);
      if (total > shard_size) break;
      if (total <= kTiny || total >= (total > shard_size / 2 ? 2 : kGrowth) * largest) begin = at;
    }
    if (end - begin > 1 || shards[begin].removed_bytes >= shards[begin].kept_bytes)
      merges.push_back({begin, end});
    end = begin;
  }
  std::ranges::reverse(merges);
  return merges;
}

std::vector<Range> merges_to_compact(std::span<const ShardState> shards, uint64_t shard_size) {
  std::vector<Range> merges;
  for (size_t begin = 0, end = 0; begin < shards.size(); begin = end) {
    uint64_t total = shards[begin].kept_bytes;
    for (end = begin + 1;
         end < shards.size() && shards[begin].can_extract && shards[end].can_extract; ++end) {
      total += shards[end].kept_bytes;
      if (total > shard_size) break;
    }
    if (end - begin > 1 || shards[begin].removed_bytes > 0 || shards[begin].kept_bytes == 0)
      merges.push_back({begin, end});
  }
  return merges;
}

}  // namespace calzone
