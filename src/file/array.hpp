// The one view through which structures read their sections, whether built, loaded or guarded.
//
// Each read compares its index with one limit. An index below the limit reads memory directly. A
// guarded section has a limit of 0, so all its reads take the other path, which checks the bytes.
// No function returns an address from which unchecked bytes could be reached by mistake.
//
// Checksums do not make a section trusted, since a file may have been crafted. So the other path
// also clamps the index to the last element, and the 64 bytes from any element on can be read. Such
// a file can cause a wrong answer, but no out-of-bounds access.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "src/base/bits.hpp"
#include "src/file/section.hpp"

// A loop that calls such a function keeps its values in registers. Clang would also conclude that
// the function cannot throw.
#ifdef __clang__
#define CALZONE_ONLY_READS gnu::noinline, gnu::cold
#else
#define CALZONE_ONLY_READS gnu::noinline, gnu::cold, gnu::pure
#endif

namespace calzone {

// What an empty array reads.
alignas(kCacheLine) inline constexpr uint8_t kNothing[2 * kCacheLine] = {};

// The reading functions of an Array. A local copy stays in registers, since no write can alias it.
template <class T>
class ArrayView {
  static_assert(sizeof(T) <= kCacheLine);

 public:
  uint64_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  bool is_guarded() const { return limit_ == 0; }

  T operator[](uint64_t index) const {
    if (index < limit_) [[likely]]
      return data_[index];
    return load_far<T>(data_, size_, guard_, index);
  }

  // Returns the value whose bytes start at an element.
  template <class Value>
  Value load(uint64_t index) const {
    if (index < limit_) [[likely]]
      return load_unaligned<Value>(data_ + index);
    return load_far<Value>(data_, size_, guard_, index);
  }

  // These two avoid the copy of a large value. The result may be in `room`.
  const T& at(uint64_t index, T& room) const {
    if (index < limit_) [[likely]]
      return data_[index];
    return room = load_far<T>(data_, size_, guard_, index);
  }
  template <size_t kCount>
  const T* few(uint64_t index, std::array<T, kCount>& room) const {
    if (index < limit_) [[likely]]
      return data_ + index;
    return (room = load_far<std::array<T, kCount>>(data_, size_, guard_, index)).data();
  }

  // Whether an element can be read at `direct(index)`.
  bool is_direct(uint64_t index) const { return index < limit_; }
  const T* direct(uint64_t index) const {
    if (data_ == nullptr) __builtin_unreachable();
    return data_ + index;
  }

  void prefetch(uint64_t index) const {
    if (is_guarded()) [[unlikely]]
      return ask(index);
    prefetch_direct(index);
  }
  // For an array that is not guarded. A prefetch cannot fault, so it needs no clamp.
  void prefetch_direct(uint64_t index) const {
    const uintptr_t address = reinterpret_cast<uintptr_t>(data_) + index * sizeof(T);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): pointer arithmetic out of bounds is undefined
    calzone::prefetch(reinterpret_cast<const void*>(address));
  }

  // Announces a read of guarded elements, where a prefetch from memory would not pay.
  void ask(uint64_t index, uint64_t count = 1) const {
    if (is_guarded()) [[unlikely]]
      calzone::prefetch(ask_far(size_, guard_, index, count));
  }

  // These two return the part of [index, index + count) that exists. The cache line after it can be
  // read, but has arbitrary bytes. A view is valid as long as `room`.
  std::span<const T> view(uint64_t index, uint64_t count, Room& room) const {
    index = std::min(index, size_);
    count = std::min(count, size_ - index);
    if (!is_guarded()) [[likely]]
      return {data_ + index, count};
    return {reinterpret_cast<const T*>(guard_->view(bytes_at(index, count), room)), count};
  }
  // A slice is valid as long as the array. Guarded bytes then stay in memory for that long.
  std::span<const T> slice(uint64_t index, uint64_t count) const {
    index = std::min(index, size_);
    count = std::min(count, size_ - index);
    if (!is_guarded()) [[likely]]
      return {data_ + index, count};
    return {reinterpret_cast<const T*>(guard_->keep(bytes_at(index, count))), count};
  }
  std::span<const T> all() const { return slice(0, size_); }

 protected:
  const T* data_ = reinterpret_cast<const T*>(kNothing);
  uint64_t limit_ = 1;
  uint64_t size_ = 0;
  const Guard* guard_ = nullptr;

 private:
  static Range bytes_at(uint64_t index, uint64_t count) {
    return {index * sizeof(T), (index + count) * sizeof(T)};
  }

  template <class Value>
  [[CALZONE_ONLY_READS]] static Value load_far(const T* data, uint64_t size, const Guard* guard,
                                               uint64_t index) {
    static_assert(sizeof(Value) <= kCacheLine);
    index = std::min(index, std::max<uint64_t>(size, 1) - 1);
    if (guard == nullptr) return load_unaligned<Value>(data + index);
    std::array<uint8_t, sizeof(Value)> room;
    return load_unaligned<Value>(guard->read(index * sizeof(T), sizeof(Value), room.data()));
  }

  [[CALZONE_ONLY_READS]] static const void* ask_far(uint64_t size, const Guard* guard,
                                                    uint64_t index, uint64_t count) noexcept {
    if (index >= size || count == 0) return kNothing;
    return guard->ask(bytes_at(index, std::min(count, size - index)));
  }
};

template <class T>
class Array : public ArrayView<T> {
 public:
  Array() = default;

  explicit Array(Section section) : owner_(std::move(section.owner)) {
    this->size_ = section.size() / sizeof(T);
    if (this->empty()) return;
    this->guard_ = section.guard;
    this->limit_ = section.guard != nullptr ? 0 : this->size_;
    if (section.guard == nullptr) this->data_ = reinterpret_cast<const T*>(section.bytes.data());
  }

  explicit Array(Buffer<T> buffer) : Array(Section::of(std::move(buffer).release())) {}

  static Array copy_of(std::span<const T> values) {
    Buffer<T> buffer(values.size());
    std::copy(values.begin(), values.end(), buffer.begin());
    return Array(std::move(buffer));
  }

  // Reads and checks all the elements, and returns an array that is not guarded.
  Array unguarded() const {
    const std::span<const T> values = this->all();
    return Array({{reinterpret_cast<const uint8_t*>(values.data()), values.size_bytes()}, owner_});
  }

  Section section() const {
    if (this->is_guarded()) return {{}, owner_, this->guard_};
    return {{reinterpret_cast<const uint8_t*>(this->data_), this->size_ * sizeof(T)}, owner_};
  }

 private:
  std::shared_ptr<const void> owner_;
};

}  // namespace calzone
