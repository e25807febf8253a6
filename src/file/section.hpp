// The bytes of one array of a structure. They are either in memory and checked, or guarded: they
// then stay in a file, and each block is checked when it is first read.
#pragma once

#include <atomic>
#include <functional>
#include <memory>

#include "src/base/bytes.hpp"
#include "src/base/memory.hpp"
#include "src/base/range.hpp"

namespace calzone {

// Each block of this many bytes of an index file has a checksum.
constexpr uint64_t kCheckedBlock = 1024;

// A thread-safe set of the blocks that have been checked.
class BlockSet {
 public:
  BlockSet() = default;
  explicit BlockSet(uint64_t blocks) : words_(Memory::sparse(8 * (blocks / 64 + 1))) {}

  bool has(uint64_t block) const {
    return (word(block).load(std::memory_order_acquire) >> (block % 64) & 1) != 0;
  }
  // A locked instruction would stall the next prefetches. Threads that add at once may therefore
  // undo each other's additions, and those blocks are checked again.
  void add(uint64_t block) const {
    word(block).store(word(block).load(std::memory_order_acquire) | uint64_t{1} << (block % 64),
                      std::memory_order_release);
  }
  void add_all() const {
    for (uint64_t& bits : words_)
      std::atomic_ref(bits).store(UINT64_MAX, std::memory_order_release);
  }

 private:
  std::atomic_ref<uint64_t> word(uint64_t block) const {
    return std::atomic_ref(words_[block / 64]);
  }

  Buffer<uint64_t> words_;
};

// Owns the copies that a reader needs of guarded bytes. It allocates nothing for other bytes.
class Room {
 public:
  Room() = default;
  Room(const Room&) = delete;
  Room& operator=(const Room&) = delete;
  ~Room() { clear(); }

  void clear() {
    if (last_ != nullptr) [[unlikely]]
      release(std::exchange(last_, nullptr));
  }

  // Returns `size` bytes, with a readable cache line on each side.
  uint8_t* take(uint64_t size);

 private:
  static void release(void* last) noexcept;

  void* last_ = nullptr;  // each allocation starts with the address of the one before
};

// The way to a guarded section. Its offsets count from the section's start, and a range may end up
// to a cache line after the section. Each call fails if the file is damaged. It is thread-safe.
class Guard {
 public:
  Guard(const Guard&) = delete;
  Guard& operator=(const Guard&) = delete;
  virtual ~Guard() = default;

  uint64_t size() const { return size_; }

  // Returns up to a cache line of bytes, which may be a copy in `room`.
  const uint8_t* read(uint64_t offset, uint64_t size, uint8_t* room) const {
    const uint64_t at = start_ + offset;
    if (checked_ != nullptr && checked_->has(at / kCheckedBlock) &&
        checked_->has((at + size - 1) / kCheckedBlock))
      return mapping_ + at;
    return fetch({offset, offset + size}, room);
  }
  // The result is valid as long as `room`.
  virtual const uint8_t* view(Range bytes, Room& room) const = 0;
  // The result is valid as long as the guard, and takes memory for that long.
  virtual const uint8_t* keep(Range bytes) const = 0;
  // Announces a read, so that it overlaps others. Returns an address that is worth prefetching.
  virtual const uint8_t* ask(Range bytes) const noexcept = 0;

 protected:
  // `mapping` and `checked` describe the whole file, and are null unless it is mapped.
  Guard(Range in_file, const uint8_t* mapping, const BlockSet* checked)
      : start_(in_file.begin), size_(in_file.size()), mapping_(mapping), checked_(checked) {}

  Range in_file(Range bytes) const { return {start_ + bytes.begin, start_ + bytes.end}; }

 private:
  virtual const uint8_t* fetch(Range bytes, uint8_t* room) const = 0;

  uint64_t start_;
  uint64_t size_;
  const uint8_t* mapping_;
  const BlockSet* checked_;
};

struct Section {
  // They start on a cache line and are followed by a readable one. Empty if there is a guard.
  Bytes bytes;
  std::shared_ptr<const void> owner;  // of the bytes, or of the guard
  const Guard* guard = nullptr;

  static Section of(Memory memory) {
    auto owned = std::make_shared<const Memory>(std::move(memory));
    return {{owned->data(), owned->size()}, owned};
  }

  uint64_t size() const { return guard != nullptr ? guard->size() : bytes.size(); }

  // Passes all the bytes to `take`, in pieces.
  void read(const std::function<void(Bytes)>& take) const;
};

}  // namespace calzone
