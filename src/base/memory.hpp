// Large blocks of memory. This is the only place that requests huge pages.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>
#include <span>
#include <type_traits>
#include <utility>

namespace calzone {

constexpr size_t kCacheLine = 64;
constexpr uint64_t kKiB = 1024;
constexpr uint64_t kMiB = 1024 * kKiB;

// The prefetch distance of a loop of independent reads, in elements.
constexpr size_t kFetchedAhead = 160;

// Prefetches a cache line. The address need not be valid.
inline void prefetch(const void* address) {
  __builtin_prefetch(address);
  // GCC considers a function that only prefetches to have no effect, and drops calls to it.
  asm volatile("");
}

// A block of zeroed bytes. It starts on a cache line and is followed by one more readable cache
// line. The pages of a large block use memory only after they are written.
class Memory {
 public:
  Memory() = default;
  explicit Memory(size_t size);
  Memory(Memory&& other) noexcept { swap(other); }
  Memory& operator=(Memory&& other) noexcept {
    Memory(std::move(other)).swap(*this);
    return *this;
  }
  ~Memory();

  // A block of which only scattered parts will be written. It has no huge pages.
  static Memory sparse(size_t size);

  uint8_t* data() const { return data_; }
  size_t size() const { return size_; }

  // Releases the pages past `size` to the system.
  void shrink(size_t size);

 private:
  void swap(Memory& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(mapped_, other.mapped_);
  }

  uint8_t* data_ = nullptr;
  size_t size_ = 0;
  size_t mapped_ = 0;  // 0 for a block from the heap
};

// A Memory block viewed as a fixed-size array of trivially copyable values.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  explicit Buffer(size_t size) : memory_(bytes_for(size)) {}
  explicit Buffer(Memory memory) : memory_(std::move(memory)) {}

  T* data() const { return reinterpret_cast<T*>(memory_.data()); }
  size_t size() const { return memory_.size() / sizeof(T); }
  T& operator[](size_t index) const { return data()[index]; }
  T* begin() const { return data(); }
  T* end() const { return data() + size(); }
  std::span<T> span() const { return {data(), size()}; }

  void shrink(size_t size) { memory_.shrink(size * sizeof(T)); }
  Memory release() && { return std::move(memory_); }

 private:
  static size_t bytes_for(size_t size) {
    if (size > SIZE_MAX / sizeof(T)) throw std::bad_alloc();
    return size * sizeof(T);
  }

  Memory memory_;
};

struct Free {
  void operator()(void* block) const { std::free(block); }
};

// A block that crosses the C boundary.
template <class T>
using Malloced = std::unique_ptr<T, Free>;

// Resizes a block to `size` values, for size > 0. The contents are preserved, and new values are
// not zeroed.
template <class T>
void reallocate(Malloced<T>& block, size_t size) {
  if (size > PTRDIFF_MAX / sizeof(T)) throw std::bad_alloc();
  T* const old = block.release();
  T* const moved = static_cast<T*>(std::realloc(old, size * sizeof(T)));
  block.reset(moved != nullptr ? moved : old);
  if (moved == nullptr) throw std::bad_alloc();
}

}  // namespace calzone
