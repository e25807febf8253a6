#include "src/file/deferred_check.hpp"

#include "src/base/error.hpp"
#include "src/base/resources.hpp"

namespace calzone {

bool DeferredCheck::is_cheap(uint64_t bytes, uint64_t steps) {
  // Mapping and hashing take about 0.1 ns per byte, and the fastest steps take 10 ns.
  constexpr uint64_t kAlwaysCheap = 20 * kMiB;
  constexpr uint64_t kBytesPerStep = 16;
  return bytes <= kAlwaysCheap || bytes / kBytesPerStep <= steps;
}

void DeferredCheck::verify_now() const {
  if (read_container(image_, Check::kFront, name_).header_checksum != header_checksum_)
    fail(CALZONE_ERROR_DAMAGED, name_, " was overwritten while in use");
}

void DeferredCheck::verify() const {
  if (is_verified_) return;
  const std::lock_guard lock(mutex_);
  if (!is_verified_) verify_now();
  is_verified_ = true;
}

void DeferredCheck::expect(uint64_t steps) const {
  // Loading takes about 0.3 ns per byte, and a step then saves about 10 ns.
  constexpr uint64_t kBytesPerStep = 24;
  // The small pages of a smaller file fit in the TLB.
  constexpr uint64_t kLeastLoaded = 8 * kMiB;
  const Bytes bytes = image_.front.bytes;
  if (!may_load_ || (steps_ += steps) < bytes.size() / kBytesPerStep || !may_load_.exchange(false))
    return;
  if (bytes.size() < kLeastLoaded || bytes.size() > available_memory() / 2) return;
  replace_by_copy(bytes);
  verify();
}

void DeferredCheck::require_unchanged() const {
  const std::optional<FileVersion> now = FileVersion::at(image_.path);
  if (!now || !now->is_same_file(image_.version) || now == image_.version) return;
  if (now->size < image_.version.size)
    fail(CALZONE_ERROR_DAMAGED, name_, " was cut short while in use");
  verify_now();
}

}  // namespace calzone
