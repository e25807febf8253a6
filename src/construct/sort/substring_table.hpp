// The distinct LMS substrings of a text, in a hash table that threads fill together.
//
// Most texts have few distinct LMS substrings. Sorting only those assigns all the names, at a third
// of the cost of induced sorting.
#pragma once

#include <optional>

#include "src/base/bytes.hpp"
#include "src/construct/sort/substring_copies.hpp"

namespace calzone {

class SubstringTable {
 public:
  // The table uses less than two bytes per text byte.
  SubstringTable(Bytes text, const Marks& lms, Sorting& sorting);

  // Adds the substrings that start in a chunk, and returns their slots. The result is valid until
  // the same team member calls this again.
  std::span<const uint64_t> add(Range chunk, unsigned member);
  // Adds a sample of the text, and returns whether its substrings repeat enough for the table to
  // pay. A misleading sample costs only time.
  bool suits_sample();
  // Whether there were too many distinct substrings. The slots are then invalid.
  bool has_overflowed() const { return size_ > distinct_.size(); }

  // Sorts the substrings, and returns their number.
  uint64_t sort();
  // After `sort`, returns the rank of the substring in a slot.
  const uint64_t& name(uint64_t slot) const { return slots_[slot]; }
  // After `sort`, returns the substring of a rank.
  Bytes substring(uint64_t name) const { return spelled(distinct_[name].key); }

 private:
  // A key contains a substring of up to 8 bytes, padded with 0xFF. No LMS substring starts or ends
  // with 0xFF. A key that starts with 0xFF instead contains the size and position of a longer
  // substring.
  struct Distinct {
    uint64_t start;  // the first 8 bytes, the first in the highest place
    uint64_t key;
    uint64_t slot;
  };
  struct ThreadBuffers {
    Buffer<uint64_t> positions;
    Buffer<uint64_t> keys;
    Buffer<uint64_t> slots;
    Buffer<uint32_t> longer;  // those that need more work
    Buffer<Distinct> added;
  };
  class Order;

  std::span<const uint64_t> add(Range chunk, const ThreadBuffers& buffers);
  uint64_t first_bytes(uint64_t position) const;
  Bytes spelled(const uint64_t& key) const;
  bool is_same_long(uint64_t key, uint64_t other) const;
  uint64_t find_or_add(uint64_t key, uint64_t slot, Distinct*& added);
  bool is_before(const Distinct& one, const Distinct& other) const;

  Bytes text_;
  const Marks& lms_;
  Sorting& sorting_;
  Buffer<uint64_t> slots_;
  Buffer<Distinct> distinct_;
  std::vector<ThreadBuffers> buffers_;
  std::atomic<uint64_t> size_ = 0;
};

struct TableNames {
  Marks buckets;  // the first row of each name's bucket
  SubstringCopies copies;
};

// Writes the reduced text. Returns nothing if the text has too many distinct substrings. `room` is
// scratch space.
template <class Entry>
std::optional<TableNames> name_by_table(Bytes text, const Marks& lms, std::span<Entry> names,
                                        std::span<Entry> room, bool makes_copies,
                                        Sorting& sorting) {
  SubstringTable table(text, lms, sorting);
  if (!table.suits_sample()) return std::nullopt;
  sorting.for_chunks(text.size(), [&](Range chunk, unsigned member) {
    if (table.has_overflowed()) return;
    Entry* out = names.data() + lms.rank(chunk.begin);
    for (const uint64_t slot : table.add(chunk, member)) *out++ = static_cast<Entry>(slot);
  });
  if (table.has_overflowed()) return std::nullopt;
  const uint64_t alphabet = table.sort();

  // Each thread counts the names for itself, as far as there is room.
  const uint64_t stride = alphabet + kCacheLine;
  const uint64_t counters =
      std::clamp<uint64_t>(text.size() / 8 / stride, 1, sorting.team().size());
  const auto counts = room.first((counters - 1) * stride + alphabet);
  clear(counts, sorting);
  std::atomic<uint64_t> next = 0;
  sorting.team().run([&](unsigned member) {
    if (member >= counters) return;
    Entry* const own = &counts[member * stride];
    for (uint64_t begin = 0; (begin = next.fetch_add(sorting.grain())) < names.size();) {
      const auto chunk = names.subspan(begin, std::min(sorting.grain(), names.size() - begin));
      for_each_ahead(
          chunk.size(), [&](size_t at) { prefetch(&table.name(chunk[at])); },
          [&](size_t at) { chunk[at] = static_cast<Entry>(table.name(chunk[at])); });
      for (const uint64_t name : chunk) own[name] = static_cast<Entry>(own[name] + 1);
    }
  });
  TableNames result = {Marks(names.size(), sorting), {}};
  for (uint64_t name = 0, row = 0; name < alphabet; row += counts[name++]) {
    result.buckets.set(row);
    for (uint64_t member = 1; member < counters; ++member)
      counts[name] = static_cast<Entry>(counts[name] + counts[member * stride + name]);
  }
  result.buckets.finish(sorting);
  if (makes_copies) {
    result.copies = SubstringCopies(
        alphabet, text.size() / 16, [&](uint64_t name) { return uint64_t{counts[name]}; },
        [&](uint64_t name) { return table.substring(name); });
  }
  return result;
}

}  // namespace calzone
