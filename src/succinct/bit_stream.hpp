// A stream of variable-width numbers, most significant bit first. In that order, comparing the bits
// as integers compares codewords.
#pragma once

#include <vector>

#include "src/base/bits.hpp"
#include "src/file/array.hpp"

namespace calzone {

class BitWriter {
 public:
  static constexpr unsigned kMostBits = 56;

  void put(uint64_t value, unsigned bits) {
    if (size_ / 8 + 2 * sizeof pending_ > bytes_.size())
      bytes_.resize(2 * bytes_.size() + kCacheLine);
    pending_ = pending_ << bits | value;
    const uint64_t word = __builtin_bswap64(pending_ << 1 << (63 - size_ % 8 - bits));
    std::memcpy(&bytes_[size_ / 8], &word, sizeof word);
    size_ += bits;
  }

  void pad() { put(0, static_cast<unsigned>(-size_ % 8)); }

  uint64_t size() const { return size_; }  // in bits
  Bytes bytes() const { return {bytes_.data(), divide_up(size_, 8)}; }
  void clear() { size_ = 0; }

 private:
  std::vector<uint8_t> bytes_;
  uint64_t size_ = 0;
  uint64_t pending_ = 0;  // ends with the last bits that were put
};

class BitReader {
 public:
  BitReader(const Array<uint8_t>& bytes, uint64_t first_bit) : bytes_(&bytes), bit_(first_bit) {}

  // Up to BitWriter::kMostBits.
  uint64_t peek(unsigned bits) const {
    const uint64_t word = __builtin_bswap64(bytes_->load<uint64_t>(bit_ / 8));
    return word << (bit_ % 8) >> 1 >> (63 - bits);
  }
  void skip(uint64_t bits) { bit_ += bits; }

  uint64_t get(unsigned bits) {
    const uint64_t value = peek(bits);
    skip(bits);
    return value;
  }

 private:
  const Array<uint8_t>* bytes_;
  uint64_t bit_;
};

}  // namespace calzone
