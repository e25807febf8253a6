#include "src/file/checksum.hpp"

#include <xxhash.h>
// This chooses the widest vectors at run time. Only some builds of the library have it.
#if defined(__x86_64__) && __has_include(<xxh_x86dispatch.h>)
#include <xxh_x86dispatch.h>
#endif

namespace calzone {

RunningChecksum::RunningChecksum() : state_(XXH3_createState(), XXH3_freeState) {
  if (state_ == nullptr) throw std::bad_alloc();
  XXH3_64bits_reset(state_.get());
}

void RunningChecksum::add(Bytes bytes) {
  XXH3_64bits_update(state_.get(), bytes.data(), bytes.size());
}

uint64_t RunningChecksum::value() const { return XXH3_64bits_digest(state_.get()); }

BlockSum block_sum(Bytes block, uint64_t header_checksum) {
  return static_cast<BlockSum>(XXH3_64bits(block.data(), block.size()) ^ header_checksum);
}

}  // namespace calzone
