// A leaf of a dynamic sequence: a few thousand symbols and their marks, in one block of memory.
//
// The leaf's most frequent symbols are called its letters. They have codes of one width, from 1 to
// 4 bits, which are stored as bit planes in groups of 64. The highest code is an escape. The
// escaped symbols are stored separately, in one byte each.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "src/base/bytes.hpp"
#include "src/base/memory.hpp"
#include "src/base/range.hpp"
#include "src/base/vectors.hpp"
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

  // Sixteen full leaves have fewer than 2^16 symbols.
  static constexpr uint64_t kMostSymbols = 4095;

  // Builds a leaf from the part of `contents` within `offsets`, with spare capacity.
  static Owned make(const LeafContents& contents, Range offsets);
  void append_to(LeafContents& contents) const;

  // The saved form excludes the marks. `load` removes one leaf from the front of `bytes`, and
  // validates it.
  uint64_t saved_size() const;
  uint8_t* save(uint8_t* out) const;
  static uint64_t size_of_saved(Bytes bytes);
  static Owned load(Bytes& bytes, std::span<const Mark> marks);

  uint64_t size() const { return shape_.size; }
  uint64_t memory() const { return sizeof(Leaf) + block_bytes(); }
  std::span<const Mark> marks() const { return {marks_at(), marks_}; }
  Counts counts() const {
    Counts counts{};
    for (unsigned code = 0; code < escape(); ++code)
      counts[shape_.letters[code]] = rank_of_code(code, size());
    for (const uint8_t byte : Bytes(escapes_at(), shape_.escapes)) ++counts[unescaped(byte)];
    return counts;
  }

  // Returns the number of occurrences of `symbol` before `offset`.
  uint64_t rank(uint64_t symbol, uint64_t offset) const {
    const unsigned code = code_of(symbol);
    const uint64_t before = rank_of_code(code, offset);
    return code == escape() ? rank_of_escaped(escaped(symbol), before) : before;
  }

  // The offset of the occurrence of `symbol` that has `index` before it, which must exist.
  uint64_t select(uint64_t symbol, uint64_t index) const {
    const unsigned code = code_of(symbol);
    if (code == escape()) {
      const auto equals = [&](uint64_t piece) {
        return equal_bytes(escapes_at() + piece * sizeof(Chars), escaped(symbol));
      };
      index = select_among(equals, sizeof(Chars), index);
    }
    return select_among([&](uint64_t group) { return places_of(code, group, shape_.width); }, 64,
                        index);
  }

  struct Reading {
    uint16_t symbol;
    uint64_t rank;
  };
  Reading read(uint64_t offset) const {
    const unsigned code = code_at(offset);
    const uint64_t before = rank_of_code(code, offset);
    if (code != escape()) return {shape_.letters[code], before};
    const uint8_t byte = escapes_at()[before];
    return {unescaped(byte), rank_of_escaped(byte, before)};
  }

  // The mark's number, or Mark::kNone.
  uint64_t mark_at(uint64_t offset) const {
    const uint64_t index = marks_before(offset);
    return index < marks_ && marks()[index].offset() == offset ? marks()[index].number()
                                                               : Mark::kNone;
  }

  bool has_room(uint64_t symbol, bool marked) const {
    return size() < std::min<uint64_t>(64 * group_room_ - 1, kMostSymbols) &&
           (!marked || marks_ < mark_room_) &&
           (shape_.escapes < escape_room_ || code_of(symbol) != escape());
  }
  // Whether rebuilding the leaf would free a good part of its memory.
  bool is_loose() const { return size() / 64 + 2 * kSpareGroups + 2 < group_room_; }

  void insert(uint64_t offset, uint64_t symbol, uint64_t mark) {
    const unsigned code = code_of(symbol);
    if (code == escape())
      put(escapes_at(), shape_.escapes, rank_of_code(code, offset), escaped(symbol));
    const uint64_t index = marks_before(offset);
    move_marks(index, 1);
    if (mark != Mark::kNone) put(marks_at(), marks_, index, Mark(offset, mark));

    const size_t width = shape_.width;
    uint64_t* const words = planes();
    for (size_t at = (shape_.size++ / 64 + 1) * width; at-- > (offset / 64 + 1) * width;)
      words[at] = words[at] << 1 | words[at - width] >> 63;
    for (size_t plane = 0; plane < width; ++plane) {
      uint64_t& word = words[offset / 64 * width + plane];
      word += (word & ~low_bits(offset)) + (uint64_t{code >> plane & 1} << offset % 64);
    }
  }

  // Returns the symbol.
  uint16_t erase(uint64_t offset) {
    const unsigned code = code_at(offset);
    const uint16_t symbol =
        code != escape()
            ? shape_.letters[code]
            : unescaped(take(escapes_at(), shape_.escapes, rank_of_code(code, offset)));
    const uint64_t index = marks_before(offset);
    if (index < marks_ && marks_at()[index].offset() == offset) take(marks_at(), marks_, index);
    move_marks(index, UINT64_MAX);

    const size_t width = shape_.width;
    uint64_t* const words = planes();
    for (size_t plane = 0; plane < width; ++plane) {
      uint64_t& word = words[offset / 64 * width + plane];
      word = (word & low_bits(offset)) | (word >> 1 & ~low_bits(offset));
    }
    for (size_t at = (offset / 64 + 1) * width, end = (--shape_.size / 64 + 1) * width; at < end;
         ++at) {
      words[at - width] |= words[at] << 63;
      words[at] >>= 1;
    }
    return symbol;
  }

  // Prefetches all the planes that `rank` and `read` can need. It does not read the leaf.
  void prefetch_up_to(uint64_t offset) const {
    prefetch_bytes(this, sizeof(Leaf) + (offset / 64 + 1) * 8 * kWidest);
  }
  void prefetch_marks() const { prefetch_bytes(marks_at(), marks_ * sizeof(Mark)); }
  void prefetch_all() const { prefetch_bytes(this, memory()); }

  uint32_t id;  // assigned by the Sequence

 private:
  static constexpr unsigned kWidest = 4;
  static constexpr uint64_t kSpareGroups = 2;
  static constexpr uint16_t kNoLetter = UINT16_MAX;

  // What a file holds before the planes.
  struct Shape {
    uint16_t size;
    uint16_t escapes;
    uint16_t width;
    std::array<uint16_t, size_t{1} << kWidest> letters;

    uint64_t plane_bytes() const { return divide_up(size, 64) * width * 8; }
  };

  static Shape shape_for(std::span<const uint16_t> symbols);
  static Shape saved_shape(Bytes bytes);
  static Owned allocate(const Shape& shape, std::span<const Mark> marks, uint64_t first_offset);

  static void prefetch_bytes(const void* first, uint64_t size) {
    const auto address = reinterpret_cast<uintptr_t>(first);
    for (uintptr_t line = address & -kCacheLine; line < address + size; line += kCacheLine)
      prefetch(reinterpret_cast<const void*>(line));  // NOLINT(performance-no-int-to-ptr)
  }

  // The block after the leaf itself.
  uint64_t* planes() const { return reinterpret_cast<uint64_t*>(const_cast<Leaf*>(this) + 1); }
  Mark* marks_at() const {
    return reinterpret_cast<Mark*>(planes() + size_t{group_room_} * shape_.width);
  }
  uint8_t* escapes_at() const { return reinterpret_cast<uint8_t*>(marks_at() + mark_room_); }
  uint64_t block_bytes() const {
    return 8 * (size_t{group_room_} * shape_.width + mark_room_) + escape_room_;
  }

  unsigned escape() const { return (1U << shape_.width) - 1; }
  // The first letter is never escaped, so the other 256 symbols fit a byte.
  uint8_t escaped(uint64_t symbol) const {
    return static_cast<uint8_t>(symbol - (symbol > shape_.letters[0] ? 1 : 0));
  }
  uint16_t unescaped(uint8_t byte) const {
    return static_cast<uint16_t>(byte + (byte >= shape_.letters[0] ? 1 : 0));
  }

  unsigned code_of(uint64_t symbol) const {
    const auto* const letters = reinterpret_cast<const uint8_t*>(shape_.letters.data());
    const auto wanted = static_cast<uint16_t>(symbol);
    return std::min(
        lowest_one(equal_bytes(letters, wanted) | equal_bytes(letters + 16, wanted) << 16) / 2,
        escape());
  }

  unsigned code_at(uint64_t offset) const {
    unsigned code = 0;
    for (unsigned plane = 0; plane < shape_.width; ++plane)
      code |= static_cast<unsigned>(planes()[offset / 64 * shape_.width + plane] >> offset % 64 & 1)
              << plane;
    return code;
  }

  // A bit for each place of a group that has the code.
  uint64_t places_of(unsigned code, uint64_t group, unsigned width) const {
    uint64_t places = UINT64_MAX;
    for (unsigned plane = 0; plane < width; ++plane)
      places &= planes()[group * width + plane] ^ ~spread_bit(code, plane);
    return places;
  }

  template <unsigned kWidth>
  uint64_t rank_at_width(unsigned code, uint64_t offset) const {
    uint64_t rank = ones(places_of(code, offset / 64, kWidth) & low_bits(offset));
    for (uint64_t group = 0; group < offset / 64; ++group)
      rank += ones(places_of(code, group, kWidth));
    return rank;
  }

  uint64_t rank_of_code(unsigned code, uint64_t offset) const {
    switch (shape_.width) {
      case 1: return rank_at_width<1>(code, offset);
      case 2: return rank_at_width<2>(code, offset);
      case 3: return rank_at_width<3>(code, offset);
      default: return rank_at_width<kWidest>(code, offset);
    }
  }

  uint64_t rank_of_escaped(uint8_t byte, uint64_t escapes) const {
    uint64_t rank = 0;
    for (uint64_t at = 0; at < escapes; at += sizeof(Chars))
      rank += ones(equal_bytes(escapes_at() + at, byte) &
                   low_bits(std::min(escapes - at, sizeof(Chars))));
    return rank;
  }

  // Returns the position of the set bit that has `index` set bits before it, in the words that
  // `bits_of` returns.
  template <class BitsOf>
  static uint64_t select_among(BitsOf bits_of, uint64_t width, uint64_t index) {
    for (uint64_t word = 0;; ++word) {
      const uint64_t bits = bits_of(word);
      if (index < ones(bits)) return word * width + select_one(bits, index);
      index -= ones(bits);
    }
  }

  uint64_t marks_before(uint64_t offset) const {
    return partition_index(0, marks_,
                           [&](uint64_t at) { return marks_at()[at].offset() < offset; });
  }

  void move_marks(uint64_t first, uint64_t by) {
    for (Mark& mark : std::span(marks_at(), marks_).subspan(first)) mark = mark.moved(by);
  }

  template <class Value>
  static void put(Value* values, uint16_t& size, uint64_t index, Value value) {
    std::copy_backward(values + index, values + size, values + size + 1);
    values[index] = value;
    ++size;
  }

  template <class Value>
  static Value take(Value* values, uint16_t& size, uint64_t index) {
    const Value value = values[index];
    std::copy(values + index + 1, values + size--, values + index);
    return value;
  }

  Shape shape_;
  uint16_t marks_;
  uint16_t group_room_;
  uint16_t mark_room_;
  uint16_t escape_room_;  // a multiple of sizeof(Chars)
};

// What Leaf::save writes for each, end to end.
inline Buffer<uint8_t> saved_leaves(std::span<Leaf* const> leaves) {
  uint64_t size = 0;
  for (const Leaf* leaf : leaves) size += leaf->saved_size();
  Buffer<uint8_t> saved(size);
  uint8_t* out = saved.data();
  for (const Leaf* leaf : leaves) out = leaf->save(out);
  return saved;
}

}  // namespace calzone
