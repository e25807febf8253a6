#include "src/collection/key_table.hpp"

#include <xxhash.h>

#include <numeric>

namespace calzone {
namespace {

constexpr uint64_t kKeysPerBucket = 4;

uint64_t bucket_of(std::string_view key, uint64_t buckets) {
  return XXH3_64bits(key.data(), key.size()) % buckets;
}

}  // namespace

KeyTable::KeyTable(uint64_t expected, const std::function<void(const Put&)>& list) {
  std::vector<uint64_t> next(expected / kKeysPerBucket + 1);
  uint64_t entries = 0;
  uint64_t largest = 0;
  list([&](std::string_view key, uint64_t number) {
    ++next[bucket_of(key, next.size())];
    ++entries;
    largest = std::max(largest, number);
  });
  std::exclusive_scan(next.begin(), next.end(), next.begin(), uint64_t{0});
  PackedBuilder numbers(entries, largest);
  list([&](std::string_view key, uint64_t number) {
    numbers.set(next[bucket_of(key, next.size())]++, number);
  });
  ends_ = pack(next);
  numbers_ = std::move(numbers).finish();
}

std::vector<uint64_t> KeyTable::candidates(std::string_view key) const {
  std::vector<uint64_t> found;
  if (empty()) return found;
  const uint64_t bucket = bucket_of(key, ends_.size());
  const uint64_t end = std::min(ends_[bucket], numbers_.size());
  for (uint64_t at = bucket == 0 ? 0 : ends_[bucket - 1]; at < end; ++at)
    found.push_back(numbers_[at]);
  return found;
}

}  // namespace calzone
