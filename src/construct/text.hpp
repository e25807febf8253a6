// The text that a build reads.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "src/base/bytes.hpp"
#include "src/base/memory.hpp"
#include "src/construct/suffix_array.hpp"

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

  // Sorted once, however many ask.
  const SuffixArray& suffixes(const Job& job) {
    return suffixes_ ? *suffixes_ : suffixes_.emplace(bytes_, job);
  }
  SuffixArray take_suffixes(const Job& job) {
    if (!suffixes_) return {bytes_, job};
    SuffixArray taken = std::move(*suffixes_);
    suffixes_.reset();
    return taken;
  }

  // A build calls this as soon as it has read the bytes for the last time.
  void release() {
    bytes_ = {};
    malloced_.reset();
    memory_ = Memory();
  }

  // Puts the bytes in memory that an index can keep, and frees the caller's if they are ours.
  Array<uint8_t> keep() {
    Array<uint8_t> kept = memory_.data() == nullptr
                              ? Array<uint8_t>::copy_of(bytes_)
                              : Array<uint8_t>(Buffer<uint8_t>(std::move(memory_)));
    release();
    bytes_ = kept.slice(0, length_);
    return kept;
  }

 private:
  Bytes bytes_;
  uint64_t length_;
  Malloced<uint8_t> malloced_;
  Memory memory_;
  std::optional<SuffixArray> suffixes_;
};

}  // namespace calzone
