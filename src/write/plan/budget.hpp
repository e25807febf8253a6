// Divides a memory budget. It decides whether a build fits in memory, and otherwise chooses the
// block size and the threads of a build that streams.
#pragma once

#include <optional>

#include "src/engine/backend.hpp"

namespace calzone {

struct Route {
  uint64_t block_size = 0;  // 0 for a build in memory
  unsigned threads = 0;
  Workspace room = {};
  uint64_t parse_memory = 0;  // if above 0, the most for a parse, which is tried before the blocks

  void stream(Text& text) const {
    text.stream(block_size);
    text.try_parse(parse_memory);
  }
};

// Memory that is needed in addition to the index that is being built.
struct ExtraMemory {
  uint64_t bytes = 0;
  bool reversed_index = false;
  MemoryNeed store = {};
};

// Returns the memory that a build may use if no budget is given, or UINT64_MAX for no limit.
uint64_t usable_memory(uint64_t text_length);

// `asked` is the option memory. Without it, the budget is the available memory, and applies only to
// a backend that can stream. If the budget is too small, the error states the minimum.
Route choose_route(const Backend& backend, const Build& build, std::optional<uint64_t> asked,
                   ExtraMemory extra);

// Returns the route that sorts a text of this length by its parse, within the same budget.
Route parsing_route(Route route, uint64_t length, std::optional<uint64_t> asked);

// Fails unless the backend can build within a memory budget.
void require_streaming(const Backend& backend, const Options& options);

}  // namespace calzone
