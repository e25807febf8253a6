#include "indexes/fmlz/crowded_buckets.hpp"

#include <xxhash.h>

namespace calzone {

CrowdedBuckets::CrowdedBuckets(const SortedSet& set) : bucket_bits_(set.bucket_bits()) {
  std::vector<Slot> nodes;
  // The place in `nodes` of each prefix of the last member.
  std::vector<size_t> path(bucket_bits_ + 1);
  set.for_each([&](uint64_t index, uint64_t member) {
    if (index % kGroup != 0 || set.bucket(member).size() <= kGroup) return;
    for (uint64_t dropped = 0; dropped <= bucket_bits_; ++dropped) {
      const uint64_t node = node_of(member, dropped);
      if (nodes.empty() || nodes[path[dropped]].node != node) {
        path[dropped] = nodes.size();
        nodes.push_back({node, index});
      }
      // A search ends at a node only if the child on its side is missing. If this member is on the
      // left, such a search is to the right of it.
      if (dropped > 0 && (member >> (dropped - 1) & 1) == 0)
        nodes[path[dropped]].end = index + kGroup;
    }
  });
  while (!try_to_place(nodes)) ++seed_;
}

std::array<uint64_t, 2> CrowdedBuckets::places_of(uint64_t node, uint64_t slots) const {
  const uint64_t hash = XXH3_64bits_withSeed(&node, sizeof node, seed_);
  return {scaled(hash, slots), scaled(std::rotl(hash, 32), slots)};
}

bool CrowdedBuckets::try_to_place(std::span<const Slot> nodes) {
  constexpr int kMostEvictions = 1000;
  Buffer<Slot> slots(nodes.size() * 9 / 4);
  for (Slot homeless : nodes) {
    uint64_t place = UINT64_MAX;
    for (int evictions = 0; homeless.node != 0; ++evictions) {
      if (evictions == kMostEvictions) return false;
      const auto [one, other] = places_of(homeless.node, slots.size());
      place = place == one ? other : one;
      std::swap(homeless, slots[place]);
    }
  }
  slots_ = Array<Slot>(std::move(slots));
  return true;
}

std::optional<uint64_t> CrowdedBuckets::find(uint64_t node) const {
  for (const uint64_t place : places_of(node, slots_.size())) {
    if (const Slot slot = slots_[place]; slot.node == node) return slot.end;
  }
  return std::nullopt;
}

Range CrowdedBuckets::narrow_crowded(uint64_t value, Range bucket) const {
  const uint64_t dropped =
      partition_index(0, bucket_bits_, [&](uint64_t bits) { return !find(node_of(value, bits)); });
  const uint64_t end = find(node_of(value, dropped)).value_or(0);
  const uint64_t begin = std::clamp(end - std::min(end, kGroup), bucket.begin, bucket.end);
  return {begin, std::clamp(end, begin, bucket.end)};
}

}  // namespace calzone
