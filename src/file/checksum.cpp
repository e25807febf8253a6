#include "src/file/checksum.hpp"

#include <xxhash.h>

// These choose the widest vectors at run time. Debian has them only in the shared library for
// x86-64, so they are null elsewhere.
extern "C" {
[[gnu::weak]] decltype(XXH3_64bits_update) XXH3_64bits_update_dispatch;
[[gnu::weak]] decltype(XXH3_64bits_withSeed) XXH3_64bits_withSeed_dispatch;
}

namespace calzone {

RunningChecksum::RunningChecksum() : state_(XXH3_createState(), XXH3_freeState) {
  if (state_ == nullptr) throw std::bad_alloc();
  XXH3_64bits_reset(state_.get());
}

void RunningChecksum::add(Bytes bytes) {
  const auto update =
      XXH3_64bits_update_dispatch != nullptr ? XXH3_64bits_update_dispatch : XXH3_64bits_update;
  update(state_.get(), bytes.data(), bytes.size());
}

uint64_t RunningChecksum::value() const { return XXH3_64bits_digest(state_.get()); }

uint64_t seeded_checksum(Bytes bytes, uint64_t seed) {
  const auto hash = XXH3_64bits_withSeed_dispatch != nullptr ? XXH3_64bits_withSeed_dispatch
                                                             : XXH3_64bits_withSeed;
  return hash(bytes.data(), bytes.size(), seed);
}

BlockSum block_sum(Bytes block, uint64_t header_checksum) {
  return static_cast<BlockSum>(seeded_checksum(block, 0) ^ header_checksum);
}

}  // namespace calzone
