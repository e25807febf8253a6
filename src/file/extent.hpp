// Extents, which are byte ranges of a file, and sequential readers for them.
#pragma once

#include <functional>
#include <memory>

#include "src/base/bits.hpp"
#include "src/file/checksum.hpp"
#include "src/file/file.hpp"

namespace calzone {

// Direct reads need offsets, sizes and addresses that are multiples of this.
constexpr uint64_t kDiskBlock = 4096;

struct Extent {
  std::shared_ptr<const File> file;
  uint64_t offset = 0;
  uint64_t size = 0;
  uint64_t checksum = 0;  // XXH3-64
};

// A buffer that is aligned for direct I/O.
class DiskBuffer {
 public:
  explicit DiskBuffer(size_t size);

  std::span<uint8_t> span() const { return {bytes_.get(), size_}; }

 private:
  Malloced<uint8_t> bytes_;
  size_t size_;
};

// Passes the bytes to `take` in pieces. After the last piece, fails if the checksum does not match.
void read_checked(const Extent& extent, const std::function<void(Bytes)>& take);

class ExtentReader {
 public:
  ExtentReader(Extent extent, uint64_t buffer_size)
      : rest_(std::move(extent)), buffer_(std::min(buffer_size, rest_.size)) {}

  bool at_end() const { return next_ == end_ && rest_.size == 0; }

  uint8_t byte() {
    if (next_ == end_) refill();
    return *next_++;
  }

  // Returns the buffered bytes, of which there is at least one. Use `skip` to consume them.
  Bytes peek() {
    if (next_ == end_) refill();
    return {next_, end_};
  }
  void skip(size_t size) { next_ += size; }

  // These read what Spool's functions of the same names wrote.
  uint32_t word() {
    uint32_t value = 0;
    if (end_ - next_ >= 4) return load_unaligned<uint32_t>(std::exchange(next_, next_ + 4));
    for (unsigned shift = 0; shift < 32; shift += 8) value |= uint32_t{byte()} << shift;
    return value;
  }

  uint64_t number() {
    uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
      const uint64_t next = byte();
      value |= (next & 0x7F) << (shift % 64);
      if (next < 0x80) return value;
    }
  }

 private:
  void refill();

  Extent rest_;
  Buffer<uint8_t> buffer_;
  const uint8_t* next_ = nullptr;
  const uint8_t* end_ = nullptr;
};

}  // namespace calzone
