#include "src/file/block_cache.hpp"

#include "src/base/bits.hpp"

namespace calzone {

BlockCache::BlockCache(uint64_t size)
    : sets_(Memory::sparse(sizeof(Set) *
                           std::clamp<uint64_t>(size / (sizeof(Set) + kWays * kCheckedBlock), 1,
                                                UINT32_MAX / kWays))),
      frames_(sets_.size() * kWays * kCheckedBlock) {}

template <class Use>
bool BlockCache::with_set(uint64_t key, Use use) const {
  constexpr int kMostTries = 1000;
  Set& set = sets_[scaled(key * 0x9E3779B97F4A7C15, sets_.size())];
  const std::atomic_ref is_locked(set.is_locked);
  for (int tries = 0; is_locked.exchange(1, std::memory_order_acquire) != 0; ++tries) {
    if (tries == kMostTries) return false;
  }
  const bool result = use(set, std::ranges::find(set.keys, key) - set.keys.begin());
  is_locked.store(0, std::memory_order_release);
  return result;
}

const uint8_t* BlockCache::find(uint64_t key) const {
  const uint8_t* found = nullptr;
  with_set(key, [&](Set& set, size_t way) {
    if (way < kWays) found = frame(set.frames[way]);
    return true;
  });
  return found;
}

bool BlockCache::read(uint64_t key, Range within, uint8_t* out) const {
  return with_set(key, [&](Set& set, size_t way) {
    if (way == kWays) return false;
    set.used |= static_cast<uint8_t>(1 << way);
    std::memcpy(out, frame(set.frames[way]) + within.begin, within.size());
    return true;
  });
}

void BlockCache::keep(uint64_t key, Bytes block) const {
  with_set(key, [&](Set& set, size_t way) {
    if (way < kWays) return true;
    do {
      way = std::exchange(set.hand, (set.hand + 1) % kWays);
    } while ((std::exchange(set.used, set.used & ~(1 << way)) >> way & 1) != 0);
    if (std::exchange(set.keys[way], key) == 0) set.frames[way] = frames_used_++;
    std::ranges::copy(block, frame(set.frames[way]));
    return true;
  });
}

}  // namespace calzone
