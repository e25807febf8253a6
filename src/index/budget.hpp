// Sharing out a memory budget: whether a build fits in memory, and if not, how it streams.
#pragma once

#include <optional>

#include "src/backend/backend.hpp"

namespace calzone {

struct Route {
  uint64_t block_size = 0;  // 0 for a build in memory
  unsigned threads = 0;
  Room room = {};
};

// What stays in memory beside the index that is being built.
struct Beside {
  uint64_t bytes = 0;
  bool reversed_index = false;
  MemoryNeed store = {};
};

// The memory that a build may take unasked, or UINT64_MAX.
uint64_t usable_memory(uint64_t text_length);

// Without `asked`, the budget is the memory at hand, and binds only a backend that has a `need`.
// Fails if it is too small, with the least that would do.
Route choose_route(const Backend& backend, const Build& build, std::optional<uint64_t> asked,
                   Beside beside);

// Fails unless the backend can keep to a budget.
void require_streaming(const Backend& backend, const Options& options);

}  // namespace calzone
