// Counting each byte of a text with its context, for the model of store=ebds.
//
// The text is cut into pieces that are coded alone. The context of a byte is the `order` bytes
// before it, or all those of its piece if there are fewer.
#pragma once

#include <optional>
#include <vector>

#include "src/base/job.hpp"
#include "src/construct/text_source.hpp"

namespace calzone {

// A read decodes its pieces in an interleaved way, so short pieces are faster. Each piece adds
// about three bytes.
constexpr uint64_t kShortPiece = 128;
constexpr uint64_t kLongPiece = 256;

struct GramShape {
  uint64_t order = 0;
  uint64_t piece = kLongPiece;
};

// A string of up to seven bytes: a one bit, and then the bytes, of which the last is lowest. A
// context and the byte after it make a gram.
using Gram = uint64_t;
constexpr Gram kEmptyGram = 1;

// The last `length` bytes of a string, or all if it has fewer.
constexpr Gram last_bytes(Gram gram, uint64_t length) {
  const Gram marker = Gram{1} << (8 * length);
  return gram < marker ? gram : (gram & (marker - 1)) | marker;
}

// Writes the gram of each byte of `text`, which must start at a piece boundary.
void list_grams(Bytes text, GramShape shape, Gram* out);

// A hash table from grams to numbers, which are 0 at first.
class GramTable {
 public:
  struct Entry {
    Gram gram;  // 0 in a free slot
    uint64_t value;
  };

  // Reserves space for `size` grams.
  explicit GramTable(uint64_t size = 0)
      : slots_(std::bit_ceil(std::max<uint64_t>(64, size + size / 3 + 2))) {}

  uint64_t size() const { return size_; }

  void prefetch(Gram gram) const { calzone::prefetch(&slots_[home_of(gram)]); }
  uint64_t at(Gram gram) const { return slot_of(gram).value; }
  void add(Gram gram, uint64_t value) {
    Entry& slot = slot_of(gram);
    slot.value += value;
    if (slot.gram == gram) return;
    slot.gram = gram;
    if (4 * ++size_ > 3 * slots_.size()) grow();
  }

  template <class Visit>
  void for_each(Visit visit) const {
    for (const Entry& slot : slots_) {
      if (slot.gram != 0) visit(slot);
    }
  }

 private:
  // The low bits of a hash choose the slot. So copying one table into a smaller one, slot by slot,
  // does not pile the entries up at its start.
  size_t home_of(Gram gram) const {
    const __uint128_t product = static_cast<__uint128_t>(gram) * 0x9E3779B97F4A7C15;
    return (static_cast<uint64_t>(product >> 64) ^ static_cast<uint64_t>(product) >> 32) &
           (slots_.size() - 1);
  }
  Entry& slot_of(Gram gram) const {
    size_t at = home_of(gram);
    while (slots_[at].gram != gram && slots_[at].gram != 0) at = (at + 1) & (slots_.size() - 1);
    return slots_[at];
  }
  void grow();

  Buffer<Entry> slots_;
  uint64_t size_ = 0;
};

struct GramCounts {
  // The bytes per gram in the model, and the peak bytes per gram during counting.
  static constexpr uint64_t kModelBytes = 6;
  static constexpr uint64_t kCountingBytes = 80;
  // Counting has room for at least this many grams, which is enough for order 1.
  static constexpr uint64_t kLeastRoom = 128 * kKiB;
  static constexpr uint64_t kMostGrams = 8 * kMiB;

  GramShape shape;
  Buffer<GramTable::Entry> grams;
};

// Counts at the requested order, or else at the order that minimizes the size of the code plus the
// model. It chooses short pieces if the code is long enough that their overhead is small.
GramCounts count_grams(const TextSource& text, std::optional<uint64_t> asked, const Job& job);

}  // namespace calzone
