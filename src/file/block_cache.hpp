// A thread-safe cache of the checked blocks of files. Readers copy bytes out of it, so it can evict
// any block at any time. It is set-associative, and each set evicts by the clock algorithm.
#pragma once

#include <array>
#include <atomic>

#include "src/file/section.hpp"

namespace calzone {

class BlockCache {
 public:
  // It takes up to `size` bytes of memory, as it fills.
  explicit BlockCache(uint64_t size);

  // A key is never 0. The result is only good for a prefetch, and is null if the block is absent.
  const uint8_t* find(uint64_t key) const;
  bool has(uint64_t key) const { return find(key) != nullptr; }
  // Copies part of a block, and returns false if the block is absent.
  bool read(uint64_t key, Range within, uint8_t* out) const;
  void keep(uint64_t key, Bytes block) const;

 private:
  static constexpr size_t kWays = 5;

  struct alignas(kCacheLine) Set {
    std::array<uint64_t, kWays> keys;
    std::array<uint32_t, kWays> frames;
    uint8_t is_locked;
    uint8_t used;  // a bit for each way that was read since the hand passed it
    uint8_t hand;
  };

  // Calls use(set, way of the key or kWays) under the set's lock, and returns its result. If the
  // set stays locked, returns false, so that no thread waits for one that is suspended, or was lost
  // in a fork.
  template <class Use>
  bool with_set(uint64_t key, Use use) const;
  uint8_t* frame(uint64_t number) const { return frames_.data() + number * kCheckedBlock; }

  Buffer<Set> sets_;
  Memory frames_;
  mutable std::atomic<uint32_t> frames_used_ = 0;
};

}  // namespace calzone
