// The limit on the number of shards.
#pragma once

#include "src/base/error.hpp"

namespace calzone {

constexpr uint64_t kMostShards = 32768;

inline void check_shard_count(uint64_t shards) {
  if (shards > kMostShards)
    fail(CALZONE_ERROR_LIMIT, "an index has at most ", kMostShards,
         " shards; use a larger shard size");
}

}  // namespace calzone
