// Types that the readers of all block forms share.
#pragma once

#include "src/base/bits.hpp"
#include "src/base/range.hpp"
#include "src/file/array.hpp"

namespace calzone {

// A section's bytes from some place on. Like an Array, it never reads past the section.
class Reader {
 public:
  Reader() = default;
  Reader(const Array<uint8_t>& bytes, uint64_t start)
      : start_(&bytes[start]), last_(&bytes[UINT64_MAX]) {}

  // A cache line's worth is readable from here. Offsets are within one block, and so are small.
  const uint8_t* at(uint64_t offset) const { return std::min(start_ + offset, last_); }

  void prefetch(uint64_t offset) const { calzone::prefetch(start_ + offset); }

  template <class Value>
  Value get(uint64_t offset) const {
    return load_unaligned<Value>(at(offset));
  }

  bool has(uint64_t size) const { return start_ + size <= last_ + 1; }

  Reader from(uint64_t offset) const { return {start_ + offset, last_}; }

 private:
  Reader(const uint8_t* start, const uint8_t* last) : start_(start), last_(last) {}

  const uint8_t* start_;
  const uint8_t* last_;
};

// A letter is a symbol's number within one block. The rank may be off by a constant for each
// letter. The bases in the block's header compensate for that.
struct Letter {
  uint64_t letter;
  uint64_t rank;
  uint64_t same = 1;  // how many places from here on are known to have the letter
};

}  // namespace calzone
