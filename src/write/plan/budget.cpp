#include "src/write/plan/budget.hpp"

#include "src/base/error.hpp"
#include "src/base/resources.hpp"
#include "src/construct/block_sort.hpp"
#include "src/construct/tail_search.hpp"
#include "src/engine/stored_text/text_store.hpp"

namespace calzone {
namespace {

// Code, stacks and small buffers: enough for the command as a whole.
constexpr uint64_t kProgram = 8 * kMiB;
// The memory per thread while blocks are sorted and searched. The merge comes later.
constexpr uint64_t kSortingPerThread = TailSearch::kMemoryPerThread + kMiB;
// An upper bound on any build's memory per text byte, not counting the memory per thread.
constexpr uint64_t kMostPerByte = 64;

// Returns the part of the budget that is left for the build's stages.
uint64_t for_stages(uint64_t budget) {
  return budget - std::min(budget, kProgram + memory_for_merging(budget));
}

uint64_t least_budget(uint64_t stages) {
  uint64_t budget = round_up(stages, kMiB);
  while (for_stages(budget) < stages) budget += round_up(stages - for_stages(budget), kMiB);
  return budget;
}

// The stored text is built first. Afterwards it uses memory only if the text is kept in memory.
struct Needs {
  Needs(const Backend& backend, const Build& build, const ExtraMemory& extra) {
    const MemoryNeed own = backend.memory_needed(build);
    kept = extra.bytes + (extra.reversed_index ? own.shared : 0);
    shared = std::max(own.shared, extra.store.shared);
    per_thread = std::max(own.per_thread, extra.store.per_thread) + TailSearch::kMemoryPerThread;
    extra_if_in_memory = own.extra_if_in_memory + extra.store.extra_if_in_memory;
    const uint64_t block = divide_up(build.basics.length, kMostBlocks) + kCacheLine;
    least = kept + std::max(memory_for_blocks(block), shared) + per_thread;
  }

  uint64_t kept;
  uint64_t shared;
  uint64_t per_thread;
  uint64_t extra_if_in_memory;
  uint64_t least;  // of a build that streams
};

// Returns a budget that also serves the longest text that may follow.
uint64_t advised_budget(const Backend& backend, Build build, ExtraMemory extra) {
  const Workspace& room = build.job.workspace();
  if (room.longest_text > build.basics.length) {
    build.basics.length = room.longest_text;
    extra.bytes *= 2;  // a shard is usually more than half full
    extra.store = TextStore::memory_needed(room.longest_text, build.options);
  }
  return room.advised(least_budget(Needs(backend, build, extra).least));
}

}  // namespace

uint64_t usable_memory(uint64_t text_length) {
  // Measuring the available memory takes longer than building a small index.
  if (text_length < kMiB) return UINT64_MAX;
  const uint64_t at_hand = available_memory();
  // Some is left to the system, which caches the scratch files.
  return at_hand == UINT64_MAX ? at_hand : at_hand / 8 * 7;
}

void require_streaming(const Backend& backend, const Options& options) {
  if (!backend.streams(options)) {
    fail(CALZONE_ERROR_OPTION, backend.memory_needed == nullptr ? "" : "with these options ",
         "the backend ", backend.name,
         " builds only in memory, and cannot stay within a budget; omit the option `memory`");
  }
}

Route choose_route(const Backend& backend, const Build& build, std::optional<uint64_t> asked,
                   ExtraMemory extra) {
  if (asked) require_streaming(backend, build.options);
  const uint64_t length = build.basics.length;
  const uint64_t budget = asked ? *asked : usable_memory(length);
  const unsigned threads = build.job.threads();
  Route route = {0, threads, build.job.workspace()};
  if (!backend.streams(build.options) || build.text.is_sorted() ||
      budget >= extra.bytes + extra.store.shared + kMostPerByte * (length + threads * kMiB))
    return route;

  const Needs need(backend, build, extra);
  const uint64_t sorting =
      (build.text.is_held() ? 0 : length) + SuffixArray::memory_to_sort(length, build.job.sorter());
  const uint64_t reversed = extra.reversed_index ? 3 * length + need.extra_if_in_memory : 0;
  const uint64_t held = need.kept + reversed + sorting + need.shared + need.extra_if_in_memory +
                        threads * need.per_thread;
  route.room.is_tight = for_stages(budget) < held + 2 * length;
  if (for_stages(budget) >= held) return route;

  if (for_stages(budget) < need.least) {
    fail(asked ? CALZONE_ERROR_LIMIT : CALZONE_ERROR_MEMORY, "building ", backend.name, " on ",
         length, " bytes needs at least `memory=", size_text(advised_budget(backend, build, extra)),
         "`",
         asked ? (route.room.set_aside > 0 ? "" : concat(", not ", size_text(budget)))
               : concat(", and only ", size_text(budget / kMiB * kMiB), " is available"));
  }
  // Additional threads may use up to half of the spare memory.
  route.threads = static_cast<unsigned>(
      std::min<uint64_t>(threads, 1 + (for_stages(budget) - need.least) / (2 * need.per_thread)));
  route.block_size = largest_block(for_stages(budget) + memory_for_merging(budget) - need.kept -
                                   route.threads * kSortingPerThread);
  route.room.budget = budget;
  route.room.spare = for_stages(budget) - need.kept - need.shared - route.threads * need.per_thread;
  return route;
}

Route parsing_route(Route route, uint64_t length, std::optional<uint64_t> asked) {
  const bool had_room = route.block_size == 0;
  // These blocks take no more memory than the build in memory would have.
  if (had_room) route.block_size = largest_block(5 * length + memory_for_blocks(kMiB));
  route.parse_memory = memory_for_blocks(route.block_size);
  if (had_room && !asked)
    route.parse_memory = std::max(route.parse_memory, usable_memory(length) / 2);
  return route;
}

}  // namespace calzone
