// A leaf of a dynamic sequence: a few thousand symbols and their marks, in one block of memory.
//
// A leaf takes the smaller of two forms. One is a list of runs. The other has one or two tiers of
// bit planes, and a byte for each symbol that they both escape. The runs or the bytes are called
// the tail. The block has the tiers, the tail, the offsets of the marks and their numbers, end to
// end.
#pragma once

#include <vector>

#include "src/base/bytes.hpp"
#include "src/base/memory.hpp"
#include "src/base/range.hpp"
#include "src/succinct/dynamic/planes.hpp"
#include "src/succinct/dynamic/runs.hpp"
#include "src/succinct/symbols.hpp"

namespace calzone {

// A leaf or a branch.
struct Node {
  Node* parent;
};

// A number below kNone that the caller attaches to the symbol at an offset. Marks sort by offset.
class Mark {
 public:
  static constexpr uint64_t kNone = low_bits(48);

  static constexpr uint64_t kMostOffset = UINT16_MAX;

  Mark(uint64_t offset, uint64_t number) : bits_(offset << 48 | number) {}

  uint64_t offset() const { return bits_ >> 48; }
  uint64_t number() const { return bits_ & kNone; }
  Mark moved(uint64_t by) const { return {offset() + by, number()}; }

 private:
  uint64_t bits_;
};

struct LeafContents {
  std::vector<uint16_t> symbols;
  std::vector<Mark> marks;
};

class Leaf : public Node {
 public:
  using Owned = Malloced<Leaf>;

  static constexpr uint64_t kMostSymbols = 12287;
  // The best number of symbols for a new leaf.
  static constexpr uint64_t kFill = 10752;

  // Builds a leaf from the part of `contents` within `offsets`. It can then take the mark `coming`.
  static Owned make(const LeafContents& contents, Range offsets, uint64_t coming = Mark::kNone);
  // Returns a copy that has room for an insertion, and little more.
  Owned refitted() const;
  void append_to(LeafContents& contents) const;

  // The saved form excludes the marks. `load` removes one leaf from the front of `bytes`, and
  // validates it.
  uint64_t saved_size() const;
  uint8_t* save(uint8_t* out) const;
  static uint64_t size_of_saved(Bytes bytes);
  static Owned load(Bytes& bytes, std::span<const Mark> marks);

  uint64_t size() const { return shape_.tiers[0].size; }
  uint64_t memory() const { return sizeof(Leaf) + capacity_; }
  uint64_t marks() const { return marks_; }
  Mark mark(uint64_t index) const {
    return {offsets()[index], load_unaligned<uint64_t>(numbers() + index * number_bytes_) &
                                  low_bits(8 * number_bytes_)};
  }

  Counts counts() const {
    Counts counts{};
    if (has_runs()) {
      for (const uint16_t run : runs().all()) counts[Runs::symbol_in(run)] += Runs::length_of(run);
      return counts;
    }
    for (size_t tier = 0; tier < tiers(); ++tier) {
      const Tier& own = shape_.tiers[tier];
      for (unsigned code = 0; code < own.escape(); ++code)
        counts[own.letters[code]] = planes(tier).count(code, own.size, false);
    }
    for (const uint8_t byte : Bytes(tail(), shape_.tail)) ++counts[unescaped(byte)];
    return counts;
  }

  // A leaf is read from its nearer end. For a late offset, a rank is therefore relative to the
  // end of the leaf: it is minus the number of occurrences from the offset on.
  bool is_late(uint64_t offset) const { return offset > size() / 2; }

  uint64_t rank(uint64_t symbol, uint64_t offset) const {
    const bool late = is_late(offset);
    if (has_runs()) return runs().rank(symbol, run_at(offset), late);
    for (size_t tier = 0; tier < tiers(); ++tier) {
      const unsigned code = shape_.tiers[tier].code_of(symbol);
      offset = rank_in(tier, code, offset, late);
      if (code != shape_.tiers[tier].escape()) break;
      if (tier + 1 == tiers()) return rank_in_tail(escaped(symbol), offset, late);
    }
    return offset;
  }

  struct Reading {
    uint16_t symbol;
    uint64_t rank;
  };
  Reading read(uint64_t offset) const {
    if (has_runs()) {
      const Runs::Place place = run_at(offset);
      return {runs().symbol_at(place),
              runs().rank(runs().symbol_at(place), place, is_late(offset))};
    }
    const bool late = is_late(offset);
    for (size_t tier = 0; tier < tiers(); ++tier) {
      const unsigned code = planes(tier).code_at(offset);
      offset = rank_in(tier, code, offset, late);
      if (code != shape_.tiers[tier].escape()) return {shape_.tiers[tier].letters[code], offset};
    }
    return {unescaped(tail()[offset]), rank_in_tail(tail()[offset], offset, late)};
  }

  // The offset of the occurrence of `symbol` that has `index` before it, which must exist.
  uint64_t select(uint64_t symbol, uint64_t index) const {
    if (has_runs()) return runs().select(symbol, index);
    size_t above = 0;
    while (above < tiers() && shape_.tiers[above].code_of(symbol) == shape_.tiers[above].escape())
      ++above;
    if (above == tiers()) {
      const auto equals = [&](uint64_t piece) {
        return equal_bytes(tail() + piece * sizeof(Chars), escaped(symbol));
      };
      index = select_among(equals, sizeof(Chars), index);
    }
    for (size_t tier = std::min(above + 1, tiers()); tier-- > 0;)
      index = planes(tier).select(shape_.tiers[tier].code_of(symbol), index);
    return index;
  }

  // The mark's number, or Mark::kNone.
  uint64_t mark_at(uint64_t offset) const {
    const uint64_t index = marks_before(offset);
    return index < marks_ && offsets()[index] == offset ? mark(index).number() : Mark::kNone;
  }

  bool has_room() const { return size() < kMostSymbols && bytes_after(1) <= capacity_; }
  bool can_take(uint64_t mark) const {
    return mark == Mark::kNone || mark >> 8 * number_bytes_ == 0;
  }
  bool is_loose() const { return bytes_after(1) + 3 * kSpareBytes < capacity_; }
  // Whether it has changed so much that another form may be smaller.
  bool is_stale() const { return shape_.changes > size() / 8 + 32; }

  void insert(uint64_t offset, uint64_t symbol, uint64_t mark) {
    const uint64_t index = marks_before(offset);
    move_marks(index, 1);
    if (mark != Mark::kNone) insert_mark(index, {offset, mark});
    ++shape_.changes;
    if (has_runs()) {
      const Runs before = runs();
      const Runs::Place place = run_at(offset);
      resize_tail(shape_.tail + 2);
      resize_tail(before.insert(place, symbol));
      ++shape_.tiers[0].size;
      return;
    }
    const bool late = is_late(offset);
    for (size_t tier = 0; tier < tiers(); ++tier) {
      const unsigned code = shape_.tiers[tier].code_of(symbol);
      const bool escapes = code == shape_.tiers[tier].escape();
      const uint64_t next = escapes ? rank_in(tier, code, offset, late) : 0;
      planes(tier).insert(std::exchange(offset, next), code);
      resize_tier(tier, 1);
      if (!escapes) return;
    }
    resize_tail(shape_.tail + 1);
    std::copy_backward(tail() + offset, tail() + shape_.tail - 1, tail() + shape_.tail);
    tail()[offset] = escaped(symbol);
  }

  // Returns the symbol.
  uint16_t erase(uint64_t offset) {
    const uint64_t index = marks_before(offset);
    if (index < marks_ && offsets()[index] == offset) erase_mark(index);
    move_marks(index, -1);
    if (shape_.changes < kMostSymbols) ++shape_.changes;
    if (has_runs()) {
      const Runs::Place place = run_at(offset);
      const uint16_t symbol = runs().symbol_at(place);
      resize_tail(runs().erase(place));
      --shape_.tiers[0].size;
      return symbol;
    }
    const bool late = is_late(offset);
    for (size_t tier = 0; tier < tiers(); ++tier) {
      const unsigned code = planes(tier).code_at(offset);
      const bool escapes = code == shape_.tiers[tier].escape();
      const uint64_t next = escapes ? rank_in(tier, code, offset, late) : 0;
      planes(tier).erase(std::exchange(offset, next));
      resize_tier(tier, -1);
      if (!escapes) return shape_.tiers[tier].letters[code];
    }
    const uint8_t byte = tail()[offset];
    *std::copy(tail() + offset + 1, tail() + shape_.tail, tail() + offset) = 0;
    resize_tail(shape_.tail - 1);
    return unescaped(byte);
  }

  // The number must not grow.
  void renumber(uint64_t index, uint64_t number) { set_mark(index, {offsets()[index], number}); }

  // This one does not read the leaf, and the others read only what it prefetches.
  void prefetch_head() const { prefetch_bytes(this, sizeof(Leaf)); }
  // Prefetches what `rank` and `read` need, if the symbols are spread evenly.
  void prefetch_for(uint64_t offset) const {
    const bool late = is_late(offset);
    const uint64_t share = static_cast<uint32_t>(pick(late, size() - offset, offset) << 10) /
                           static_cast<uint32_t>(size() + 1);
    const uint8_t* first = body();
    for (const uint64_t bytes :
         {shape_.tiers[0].bytes(), shape_.tiers[1].bytes(), shape_.tail * shape_.entry_bytes()}) {
      const uint64_t read = std::min(bytes, (bytes * share >> 10) + 48);
      if (bytes > 0) prefetch_bytes(first + pick(late, bytes - read, 0), read);
      first += bytes;
    }
  }
  void prefetch_marks() const {
    prefetch_bytes(offsets(), std::min<uint64_t>(marks_, 256) * sizeof(uint16_t));
  }
  void prefetch_for_change() const { prefetch_bytes(body(), numbers() - body()); }

  uint32_t id;  // assigned by the Sequence

 private:
  static constexpr uint64_t kSpareBytes = 24;

  // What a file holds before the tiers. The first tier has the size of the leaf, even for runs.
  struct Shape {
    std::array<Tier, 2> tiers;
    uint16_t tail;
    uint16_t changes;  // since it was encoded

    uint64_t entry_bytes() const { return tiers[0].width == 0 ? sizeof(uint16_t) : 1; }
    uint64_t plane_bytes() const { return tiers[0].bytes() + tiers[1].bytes(); }
    // With zeros up to the end of a vector.
    uint64_t tail_bytes(uint64_t entries) const {
      return (entries * entry_bytes() / sizeof(Chars) + 1) * sizeof(Chars);
    }
    uint64_t saved_bytes() const { return plane_bytes() + tail * entry_bytes(); }
  };

  static Shape shape_for(std::span<const uint16_t> symbols);
  static Shape saved_shape(Bytes bytes);
  static Owned allocate(const Leaf& head);
  static Owned allocate(const Shape& shape, std::span<const Mark> marks, uint64_t first_offset,
                        uint64_t coming);
  bool is_sound() const;

  static void prefetch_bytes(const void* first, uint64_t size) {
    const auto address = reinterpret_cast<uintptr_t>(first);
    for (uintptr_t line = address & -kCacheLine; line < address + size; line += kCacheLine)
      prefetch(reinterpret_cast<const void*>(line));  // NOLINT(performance-no-int-to-ptr)
  }

  bool has_runs() const { return shape_.tiers[0].width == 0; }
  size_t tiers() const { return shape_.tiers[1].width == 0 ? 1 : 2; }

  // The block after the leaf itself.
  uint8_t* body() const { return reinterpret_cast<uint8_t*>(const_cast<Leaf*>(this) + 1); }
  uint8_t* tier_at(size_t tier) const { return body() + tier * shape_.tiers[0].bytes(); }
  Planes planes(size_t tier) const {
    return {shape_.tiers[tier], reinterpret_cast<uint64_t*>(tier_at(tier))};
  }
  uint8_t* tail() const { return body() + shape_.plane_bytes(); }
  Runs runs() const { return {reinterpret_cast<uint16_t*>(body()), shape_.tail}; }
  uint16_t* offsets() const {
    return reinterpret_cast<uint16_t*>(tail() + shape_.tail_bytes(shape_.tail));
  }
  uint8_t* numbers() const { return reinterpret_cast<uint8_t*>(offsets() + marks_); }
  uint8_t* end() const { return numbers() + size_t{marks_} * number_bytes_; }

  // The most bytes that the block needs after 0 or 1 insertions. A number is read as a whole word.
  uint64_t bytes_after(uint64_t more) const {
    return shape_.tiers[0].bytes(more) + shape_.tiers[1].bytes(more) +
           shape_.tail_bytes(shape_.tail + 2 * more) +
           (marks_ + more) * (sizeof(uint16_t) + number_bytes_) + sizeof(uint64_t);
  }

  // The first letter is never escaped, so the other 256 symbols fit a byte.
  uint8_t escaped(uint64_t symbol) const {
    return static_cast<uint8_t>(symbol - (symbol > shape_.tiers[0].letters[0] ? 1 : 0));
  }
  uint16_t unescaped(uint8_t byte) const {
    return static_cast<uint16_t>(byte + (byte >= shape_.tiers[0].letters[0] ? 1 : 0));
  }

  Runs::Place run_at(uint64_t offset) const {
    return runs().find(offset, size() - offset, is_late(offset));
  }

  uint64_t escapes_of(size_t tier) const {
    return tier + 1 < tiers() ? shape_.tiers[1].size : shape_.tail;
  }

  // The rank of a letter, or for the escape the offset in the next part.
  uint64_t rank_in(size_t tier, unsigned code, uint64_t offset, bool late) const {
    const uint64_t count = planes(tier).count(code, offset, late);
    return pick(late, (code == shape_.tiers[tier].escape() ? escapes_of(tier) : 0) - count, count);
  }

  uint64_t rank_in_tail(uint8_t byte, uint64_t offset, bool late) const {
    uint16_t count = 0;
    for (const uint8_t own :
         late ? Bytes(tail() + offset, shape_.tail - offset) : Bytes(tail(), offset))
      count = static_cast<uint16_t>(count + (own == byte ? 1 : 0));
    return late ? -uint64_t{count} : count;
  }

  // Resizes the part of the block that starts at `first`, and moves what follows it.
  void resize(uint8_t* first, uint64_t old_bytes, uint64_t new_bytes) {
    if (old_bytes == new_bytes) return;
    std::memmove(first + new_bytes, first + old_bytes, end() - first - old_bytes);
    if (new_bytes > old_bytes) std::fill(first + old_bytes, first + new_bytes, 0);
  }
  void resize_tier(size_t tier, int change) {
    Tier& own = shape_.tiers[tier];
    resize(tier_at(tier), own.bytes(), own.bytes(static_cast<uint64_t>(int64_t{change})));
    own.size = static_cast<uint16_t>(own.size + change);
  }
  void resize_tail(uint64_t entries) {
    resize(tail(), shape_.tail_bytes(shape_.tail), shape_.tail_bytes(entries));
    shape_.tail = static_cast<uint16_t>(entries);
  }

  uint64_t marks_before(uint64_t offset) const {
    const uint16_t* const all = offsets();
    return partition_index(0, marks_, [&](uint64_t at) { return all[at] < offset; });
  }
  void move_marks(uint64_t first, int by) {
    for (uint16_t& offset : std::span(offsets(), marks_).subspan(first))
      offset = static_cast<uint16_t>(offset + by);
  }
  void set_mark(uint64_t index, Mark mark);
  void insert_mark(uint64_t index, Mark mark);
  void erase_mark(uint64_t index);

  uint32_t capacity_;
  Shape shape_;
  uint16_t marks_;
  uint16_t number_bytes_;
};

}  // namespace calzone
