#include "src/file/reading.hpp"

#include "src/base/resources.hpp"

namespace calzone {
namespace {

// Asking how much memory is available takes longer than loading a small file.
constexpr uint64_t kAlwaysFits = 8 * kMiB;

}  // namespace

ReadSettings ReadSettings::suited_to(const std::function<uint64_t()>& size, bool is_cold) const {
  ReadSettings suited = *this;
  // Mapping and evicting a page costs more than copying a block from it.
  const bool may_differ =
      residence == Residence::kLoaded ||
      (residence == Residence::kMapped && loads_if_busy && (is_cold || most_loaded != UINT64_MAX));
  if (!may_differ) return suited;
  if (const uint64_t wanted = size();
      wanted > most_loaded || (wanted > kAlwaysFits && wanted > available_memory())) {
    suited.residence = Residence::kOnDemand;
    suited.loads_if_busy = true;
  }
  return suited;
}

const BlockCache& Reading::cache() const {
  constexpr uint64_t kAlwaysAllowed = 256 * kKiB;
  return *cache_.get([&] {
    return std::make_unique<BlockCache>(
        std::min(settings_.cache_size, std::max(settings_.most_loaded, kAlwaysAllowed)));
  });
}

uint64_t Reading::available() const {
  return available_.get([] { return available_memory(); });
}

bool Reading::fits_in_memory() const {
  return total_size_ <= settings_.most_loaded &&
         (total_size_ <= kAlwaysFits || total_size_ <= available());
}

bool Reading::claim(uint64_t size) const {
  const uint64_t most = settings_.most_loaded;
  // Unless all the files can be loaded, the cache needs its share.
  const uint64_t allowed = total_size_ <= most ? most : most - std::min(most, settings_.cache_size);
  const uint64_t claimed = claimed_ += size;
  if (claimed <= allowed && (claimed <= kAlwaysFits || claimed <= available() / 2)) return true;
  give_back(size);
  return false;
}

}  // namespace calzone
