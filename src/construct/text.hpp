// The text that a build reads.
#pragma once

#include <algorithm>
#include <utility>

#include "src/base/bytes.hpp"
#include "src/base/memory.hpp"

namespace calzone {

class Text {
 public:
  // The caller keeps the bytes, unless `owned` is their block.
  explicit Text(Bytes bytes, Malloced<uint8_t> owned = nullptr)
      : bytes_(bytes), length_(bytes.size()), malloced_(std::move(owned)) {}
  explicit Text(Memory memory)
      : bytes_(memory.data(), memory.size()), length_(memory.size()), memory_(std::move(memory)) {}

  Bytes bytes() const { return bytes_; }
  uint64_t length() const { return length_; }

  // A build calls this as soon as it has read the bytes for the last time.
  void release() {
    bytes_ = {};
    malloced_.reset();
    memory_ = Memory();
  }

  // The bytes in memory that an index can keep. Releases the text.
  Buffer<uint8_t> take() {
    if (memory_.data() == nullptr) {
      memory_ = Memory(length_);
      std::copy(bytes_.begin(), bytes_.end(), memory_.data());
    }
    Buffer<uint8_t> taken(std::move(memory_));
    release();
    return taken;
  }

 private:
  Bytes bytes_;
  uint64_t length_;
  Malloced<uint8_t> malloced_;
  Memory memory_;
};

}  // namespace calzone
