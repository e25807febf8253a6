// A bit vector with rank. Each cache line stores 448 bits and the number of ones before them. A
// query costs one cache miss, and the counts add 14% to the size.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>

#include "src/base/bits.hpp"
#include "src/base/range.hpp"
#include "src/file/fields.hpp"

namespace calzone {

// Rank and select within a line of a Bitmap, which is a count and seven words. WideLine has the
// same functions.
struct ScalarLine {
  // Returns the number of ones in the words before `offset`. The loop's end is often mispredicted.
  static uint64_t rank(const uint64_t* line, uint64_t offset) {
    uint64_t count = ones(line[1 + offset / 64] & low_bits(offset % 64));
#pragma GCC unroll 1
    for (uint64_t word = 0; word < offset / 64; ++word) count += ones(line[1 + word]);
    return count;
  }

  // Returns the offset of the bit equal to kValue that has `rank` such bits before it. The result
  // is at least 448 if the line has too few.
  template <bool kValue>
  static uint64_t select(const uint64_t* line, uint64_t rank) {
    constexpr uint64_t kFlip = kValue ? 0 : UINT64_MAX;
    uint64_t passed = 0;
    uint64_t before = 0;
    uint64_t sum = 0;
    for (size_t word = 1; word < 8; ++word) {
      sum += ones(line[word] ^ kFlip);
      passed += sum <= rank ? 1 : 0;
      before = sum <= rank ? sum : before;
    }
    return 64 * passed + select_one(line[(passed + 1) % 8] ^ kFlip, rank - before);
  }
};

class Bitmap {
 public:
  class Builder;

  static constexpr uint64_t kLineWords = 7;
  static constexpr uint64_t kLineBits = 64 * kLineWords;

  bool operator[](uint64_t position) const {
    return (word_at(position) >> (position % 64) & 1) != 0;
  }

  // The ones before `position`, which may be the size.
  uint64_t rank(uint64_t position) const {
    Line room;
    const Line& line = lines_.at(position / kLineBits, room);
    const uint64_t last = position % kLineBits / 64;
    uint64_t count = line.before + ones(line.words[last] & low_bits(position % 64));
    for (uint64_t word = 0; word + 1 < kLineWords; ++word) {
      count += ones(line.words[word] & -static_cast<uint64_t>(word < last));
    }
    return count;
  }

  // Like `rank`, with fewer instructions. With ScalarLine it is faster only if the position is
  // known early.
  template <class InLine>
  uint64_t rank_by(uint64_t position) const {
    return on_line(position / kLineBits, [position](const uint64_t* line) {
      return line[0] + InLine::rank(line, position % kLineBits);
    });
  }

  // Returns the number of bits equal to kValue before a line.
  template <bool kValue>
  uint64_t before_line(uint64_t line) const {
    const auto before = lines_.load<uint64_t>(line);
    return kValue ? before : line * kLineBits - before;
  }

  // Returns the offset within a line of the bit equal to kValue that has `index` such bits before
  // it in the whole vector. The result is at least kLineBits if that bit is in another line.
  template <bool kValue, class InLine>
  uint64_t select_in_line(uint64_t number, uint64_t index) const {
    return on_line(number, [number, index](const uint64_t* line) {
      return InLine::template select<kValue>(
          line, index - (kValue ? line[0] : number * kLineBits - line[0]));
    });
  }

  // Calls visit(position) for each set bit in a range, in order. The range must start at a multiple
  // of 64.
  template <class Visit>
  void for_each_one(Range range, Visit visit) const {
    for (uint64_t first = range.begin; first < range.end; first += 64) {
      uint64_t word = word_at(first);
      if (range.end - first < 64) word &= low_bits(range.end - first);
      for (; word != 0; word &= word - 1) visit(first + lowest_one(word));
    }
  }

  void prefetch(uint64_t position) const { lines_.prefetch(position / kLineBits); }

  void fields(Fields& field) { field("lines", lines_); }

 private:
  struct alignas(kCacheLine) Line {
    uint64_t before;
    std::array<uint64_t, kLineWords> words;
  };

  template <class Read>
  uint64_t on_line(uint64_t number, Read read) const {
    if (lines_.is_direct(number)) [[likely]]
      return read(reinterpret_cast<const uint64_t*>(lines_.direct(number)));
    return read(lines_.load<std::array<uint64_t, 1 + kLineWords>>(number).data());
  }

  uint64_t word_at(uint64_t position) const {
    Line room;
    return lines_.at(position / kLineBits, room).words[position % kLineBits / 64];
  }

  Array<Line> lines_;
};

// Any threads may set and read bits at once.
class Bitmap::Builder {
 public:
  explicit Builder(uint64_t size) : lines_(size / kLineBits + 1) {}

  void set(uint64_t position) {
    word(position).fetch_or(uint64_t{1} << (position % 64), std::memory_order_relaxed);
  }

  bool operator[](uint64_t position) const {
    return (word(position).load(std::memory_order_relaxed) >> (position % 64) & 1) != 0;
  }

  // Sets the 64 bits from a multiple of 64 on.
  void set_word(uint64_t position, uint64_t bits) {
    word(position).store(bits, std::memory_order_relaxed);
  }

  // The 64 bits from a multiple of 64 on.
  uint64_t word_at(uint64_t position) const {
    return word(position).load(std::memory_order_relaxed);
  }

  Bitmap finish() && {
    uint64_t count = 0;
    for (Line& line : lines_) {
      line.before = count;
      for (const uint64_t bits : line.words) count += ones(bits);
    }
    Bitmap bitmap;
    bitmap.lines_ = Array<Line>(std::move(lines_));
    return bitmap;
  }

 private:
  std::atomic_ref<uint64_t> word(uint64_t position) const {
    return std::atomic_ref(lines_[position / kLineBits].words[position % kLineBits / 64]);
  }

  Buffer<Line> lines_;
};

}  // namespace calzone
