// An array of fixed-width integers of 1 to 57 bits, packed from the lowest bit of the first byte. A
// read is one unaligned load.
#pragma once

#include <atomic>
#include <cstdint>

#include "src/base/bits.hpp"
#include "src/base/range.hpp"
#include "src/file/fields.hpp"

namespace calzone {

class Packed {
 public:
  static constexpr unsigned kMaxWidth = 57;

  Packed() = default;
  Packed(Buffer<uint8_t> bytes, uint64_t size, unsigned width)
      : Packed(Array<uint8_t>(std::move(bytes)), size, width) {}
  Packed(Array<uint8_t> bytes, uint64_t size, unsigned width)
      : bytes_(std::move(bytes)), size_(size), width_(width) {}

  static uint64_t bytes_for(uint64_t size, uint64_t width) {
    return divide_up(size * width, 64) * 8;
  }

  // The bits from `bit` on: at least kMaxWidth of them are valid.
  static uint64_t bits_at(const uint8_t& first_byte, uint64_t bit) {
    return load_unaligned<uint64_t>(&first_byte) >> (bit % 8);
  }

  uint64_t size() const { return size_; }
  unsigned width() const { return static_cast<unsigned>(width_); }
  bool is_guarded() const { return bytes_.is_guarded(); }

  uint64_t operator[](uint64_t index) const {
    const uint64_t bit = index * width_;
    return bytes_.load<uint64_t>(bit / 8) >> (bit % 8) & low_bits(width_);
  }

  void prefetch(uint64_t index) const { bytes_.prefetch(index * width_ / 8); }

  // See ArrayView::ask.
  void ask(uint64_t first, uint64_t count = 1) const {
    bytes_.ask(first * width_ / 8, count * width_ / 8 + sizeof(uint64_t));
  }

  // A view that stays in registers, since no write can alias it.
  class Reader {
   public:
    static constexpr uint64_t kFew = 4;

    Reader(ArrayView<uint8_t> bytes, uint64_t width) : bytes_(bytes), width_(width) {}

    uint64_t operator[](uint64_t index) const {
      const uint64_t bit = index * width_;
      return bytes_.load<uint64_t>(bit / 8) >> (bit % 8) & low_bits(width_);
    }

    // Copies the kFew values that start at `first`. Values past the end of the array are arbitrary.
    void copy_few(uint64_t first, uint64_t* out) const {
      std::array<uint8_t, kFew * sizeof(uint64_t)> room;
      const uint8_t* const from = bytes_.few(first * width_ / 8, room);
      for (uint64_t at = 0, bit = first * width_ % 8; at < kFew; ++at, bit += width_)
        out[at] = bits_at(from[bit / 8], bit) & low_bits(width_);
    }

   private:
    ArrayView<uint8_t> bytes_;
    uint64_t width_;
  };

  Reader reader() const { return {bytes_, width_}; }

  // out[i] = (*this)[first + i].
  void copy(uint64_t first, std::span<uint64_t> out) const {
    ask(first, out.size());
    const Reader values = reader();
    size_t at = 0;
    for (; at + Reader::kFew <= out.size(); at += Reader::kFew)
      values.copy_few(first + at, &out[at]);
    for (; at < out.size(); ++at) out[at] = (*this)[first + at];
  }

  // If `copy` has a file, it contains the same bytes, and saving reads them from there.
  void fields(Fields& field, const Extent& copy = {}) {
    field("size", size_);
    field("width", width_);
    field("bits", bytes_, copy);
    field.require(width_ >= 1 && width_ <= kMaxWidth, "width");
    field.require(size_ <= bytes_.size() * 8 && size_ * width_ <= bytes_.size() * 8, "size");
  }

 private:
  Array<uint8_t> bytes_;
  uint64_t size_ = 0;
  uint64_t width_ = 1;
};

// All zero at first. Each value may be set once.
class PackedBuilder {
 public:
  // Values at multiples of this start a word.
  static constexpr uint64_t kAligned = 64;

  PackedBuilder(uint64_t size, uint64_t largest)
      : size_(size), width_(bits_for(largest)), words_(Packed::bytes_for(size, width_) / 8) {}

  void set(uint64_t index, uint64_t value) {
    place(index, value, [](uint64_t& word, uint64_t bits) { word |= bits; });
  }

  // For values whose neighbours another thread may be setting.
  void set_shared(uint64_t index, uint64_t value) {
    place(index, value, [](uint64_t& word, uint64_t bits) {
      std::atomic_ref(word).fetch_or(bits, std::memory_order_relaxed);
    });
  }

  // For a thread that sets every index in `own`. Only writes near the edges of that range are
  // atomic.
  void set_within(uint64_t index, uint64_t value, Range own) {
    const bool near_edge = index < own.begin + 2 * kAligned || index + 2 * kAligned >= own.end;
    return near_edge ? set_shared(index, value) : set(index, value);
  }

  void prefetch(uint64_t index) const { calzone::prefetch(&words_[index * width_ / 64]); }

  uint64_t operator[](uint64_t index) const {
    const uint64_t bit = index * width_;
    return Packed::bits_at(reinterpret_cast<const uint8_t*>(words_.data())[bit / 8], bit) &
           low_bits(width_);
  }

  void keep_first(uint64_t size) {
    size_ = size;
    words_.shrink(Packed::bytes_for(size, width_) / 8);
  }

  Packed finish() && { return {Buffer<uint8_t>(std::move(words_).release()), size_, width_}; }

 private:
  template <class Merge>
  void place(uint64_t index, uint64_t value, Merge merge) {
    const uint64_t bit = index * width_;
    merge(words_[bit / 64], value << (bit % 64));
    if (bit % 64 + width_ > 64) merge(words_[bit / 64 + 1], value >> (-bit % 64));
  }

  uint64_t size_;
  unsigned width_;
  Buffer<uint64_t> words_;
};

// Packs `values` at the width of the largest value.
template <class Range>
Packed pack(const Range& values) {
  uint64_t largest = 0;
  for (const uint64_t value : values) largest = std::max(largest, value);
  PackedBuilder builder(std::size(values), largest);
  uint64_t index = 0;
  for (const uint64_t value : values) builder.set(index++, value);
  return std::move(builder).finish();
}

}  // namespace calzone
