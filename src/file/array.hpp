// The one view through which structures read their sections, whether built, loaded or mapped.
//
// A mapped file is not verified when it is opened, so any value read from it may be wrong. Every
// index is therefore clamped to the last element, and the 64 bytes after any element are readable.
// Damage can cause a wrong answer, but no out-of-bounds access.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>

#include "src/base/bytes.hpp"
#include "src/base/memory.hpp"

namespace calzone {

// Bytes that start on a cache line and are followed by a readable cache line. `owner` keeps them
// alive.
struct Section {
  Bytes bytes;
  std::shared_ptr<const void> owner;

  static Section of(Memory memory) {
    auto owned = std::make_shared<const Memory>(std::move(memory));
    return {{owned->data(), owned->size()}, owned};
  }
};

// What an empty array reads.
alignas(kCacheLine) inline constexpr uint8_t kNothing[2 * kCacheLine] = {};

template <class T>
class Array {
  static_assert(sizeof(T) <= kCacheLine);

 public:
  Array() = default;

  explicit Array(Section section)
      : size_(section.bytes.size() / sizeof(T)), owner_(std::move(section.owner)) {
    if (size_ == 0) return;
    data_ = reinterpret_cast<const T*>(section.bytes.data());
    last_ = size_ - 1;
  }

  explicit Array(Buffer<T> buffer) : Array(Section::of(std::move(buffer).release())) {}

  static Array copy_of(std::span<const T> values) {
    Buffer<T> buffer(values.size());
    std::copy(values.begin(), values.end(), buffer.begin());
    return Array(std::move(buffer));
  }

  uint64_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  const T& operator[](uint64_t index) const { return data_[std::min(index, last_)]; }

  // A prefetch cannot fault, so it needs no clamp.
  void prefetch(uint64_t index) const {
    const uintptr_t address = reinterpret_cast<uintptr_t>(data_) + index * sizeof(T);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): pointer arithmetic out of bounds is undefined
    calzone::prefetch(reinterpret_cast<const void*>(address));
  }

  // The part of [index, index + count) that exists.
  std::span<const T> slice(uint64_t index, uint64_t count) const {
    index = std::min(index, size_);
    return {data_ + index, std::min(count, size_ - index)};
  }

  Section section() const {
    return {{reinterpret_cast<const uint8_t*>(data_), size_ * sizeof(T)}, owner_};
  }

 private:
  const T* data_ = reinterpret_cast<const T*>(kNothing);
  uint64_t last_ = 0;
  uint64_t size_ = 0;
  std::shared_ptr<const void> owner_;
};

}  // namespace calzone
