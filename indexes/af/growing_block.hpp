// A block that grows at its end, and an estimate of its size in its smallest form. The size as runs
// is exact. That of a tree comes from the entropy, which takes time only for the appended letters,
// whereas a Huffman code must be built anew.
#pragma once

#include "src/succinct/blocks/summary.hpp"

namespace calzone {

class GrowingBlock {
 public:
  void clear();
  void append(const Summary& next);

  uint64_t rows() const { return runs_.rows(); }
  uint64_t letters() const { return letters_; }
  // With the header.
  uint64_t size(unsigned row_bits) const;

 private:
  RunCounts runs_;
  std::array<uint16_t, Symbols::kAlphabet> counts_{};
  std::array<uint32_t, Symbols::kAlphabet> weights_{};  // count * log2(count) of each symbol
  uint64_t weight_ = 0;                                 // their sum
  uint64_t letters_ = 0;
  uint64_t most_ = 0;  // the greatest count
};

}  // namespace calzone
