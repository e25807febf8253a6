// What the forms of a block have in common when they are read.
#pragma once

#include "src/base/bits.hpp"
#include "src/store/array.hpp"
#include "util/range.hpp"

namespace calzone {

// A section's bytes from some place on.
class Reader {
 public:
  Reader(const Array<uint8_t>& bytes, uint64_t start) : bytes_(&bytes), start_(start) {}

  // A cache line's worth is readable from here.
  const uint8_t* at(uint64_t offset) const { return &(*bytes_)[start_ + offset]; }

  template <class Value>
  Value get(uint64_t offset) const {
    return load_unaligned<Value>(at(offset));
  }

  bool has(uint64_t size) const {
    return start_ <= bytes_->size() && size <= bytes_->size() - start_;
  }

  Reader from(uint64_t offset) const { return {*bytes_, start_ + offset}; }

 private:
  const Array<uint8_t>* bytes_;
  uint64_t start_;
};

// A letter is a symbol's number within one block. Its rank may be off by a constant for each
// letter, which the block's header makes up for.
struct Letter {
  uint64_t letter;
  uint64_t rank;
  uint64_t same = 1;  // places from this one on that are known to have the letter
};

}  // namespace calzone
