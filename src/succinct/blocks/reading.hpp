// Types that the readers of all block forms share.
#pragma once

#include "src/base/bits.hpp"
#include "src/base/error.hpp"
#include "src/base/range.hpp"
#include "src/file/array.hpp"

namespace calzone {

// A section's bytes from some place on. Like an Array, it never reads past the section.
class Reader {
 public:
  Reader() = default;
  // From the start of a block, whose end is end(). The reader of a guarded section has only that
  // block, and is valid as long as `room`.
  template <class End>
  Reader(const Array<uint8_t>& bytes, uint64_t start, End end, Room& room) {
    if (bytes.is_direct(start)) [[likely]] {
      start_ = bytes.direct(start);
      last_ = bytes.direct(std::max<uint64_t>(bytes.size(), 1) - 1);
    } else {
      *this = block_in(bytes, {start, end()}, room);
    }
  }
  // For a section that is not guarded.
  Reader(const Array<uint8_t>& bytes, uint64_t start) {
    last_ = bytes.direct(std::max<uint64_t>(bytes.size(), 1) - 1);
    start_ = bytes.direct(std::min(start, std::max<uint64_t>(bytes.size(), 1) - 1));
  }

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

  [[gnu::noinline, gnu::cold]] static Reader block_in(const Array<uint8_t>& bytes, Range block,
                                                      Room& room) {
    const Bytes own = bytes.view(block.begin, block.size(), room);
    if (own.empty()) fail_damaged();
    return {own.data(), &own.back()};
  }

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
