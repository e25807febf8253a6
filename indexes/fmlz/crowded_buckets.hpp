// Bounds a rank query on a SortedSet by O(log log u) probes, for a universe of size u.
//
// Most buckets of a SortedSet are small, and a binary search serves them. In a crowded bucket,
// every kGroup-th member goes into an x-fast trie (Willard, 1983): a hash table has all the
// prefixes of those members, and a binary search over the lengths finds a value's longest prefix.
// That leaves one group to search. The table uses cuckoo hashing, so a lookup takes two probes.
#pragma once

#include <optional>

#include "src/succinct/sorted_set.hpp"

namespace calzone {

class CrowdedBuckets {
 public:
  static constexpr uint64_t kGroup = 256;

  CrowdedBuckets() = default;
  explicit CrowdedBuckets(const SortedSet& set);

  // Returns a part of the value's bucket in which SortedSet::rank gives the same result. It has at
  // most kGroup members.
  Range narrow(uint64_t value, Range bucket) const {
    return bucket.size() <= kGroup ? bucket : narrow_crowded(value, bucket);
  }

  void fields(Fields& field) {
    field("bits", bucket_bits_);
    field("seed", seed_);
    field("slots", slots_);
    field.require(bucket_bits_ <= Packed::kMaxWidth, "bits");
  }

 private:
  // A value whose longest prefix is this node has its rank in the group that ends at `end`.
  struct Slot {
    uint64_t node;  // 0 if the slot is free
    uint64_t end;
  };

  // The node of a value's prefix that lacks its lowest `dropped` bits.
  static uint64_t node_of(uint64_t value, uint64_t dropped) {
    return (value >> dropped << 1 | 1) << dropped;
  }

  std::array<uint64_t, 2> places_of(uint64_t node, uint64_t slots) const;
  bool try_to_place(std::span<const Slot> nodes);
  std::optional<uint64_t> find(uint64_t node) const;
  Range narrow_crowded(uint64_t value, Range bucket) const;

  uint64_t bucket_bits_ = 0;
  uint64_t seed_ = 0;
  Array<Slot> slots_;
};

}  // namespace calzone
