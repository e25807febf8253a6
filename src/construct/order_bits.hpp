// The order bits of the tail, which is the part of the text that has been sorted so far. Each bit
// records whether a suffix is greater than the whole tail. The bits are stored in a scratch file.
// Bit d is for the suffix of length d.
#pragma once

#include "src/file/spool.hpp"

namespace calzone {

class Bits {
 public:
  explicit Bits(uint64_t size = 0) : bytes_(divide_up(size, 8)) {}

  bool operator[](uint64_t at) const { return (bytes_[at / 8] >> (at % 8) & 1) != 0; }
  // The bit must still be 0.
  void set(uint64_t at, bool value) {
    bytes_[at / 8] |= static_cast<uint8_t>((value ? 1 : 0) << (at % 8));
  }
  // The same for up to 56 bits from `at` on.
  void set_some(uint64_t at, uint64_t bits) {
    const uint64_t word = load_unaligned<uint64_t>(&bytes_[at / 8]) | bits << (at % 8);
    std::memcpy(&bytes_[at / 8], &word, sizeof word);
  }
  std::span<uint8_t> bytes() const { return bytes_.span(); }

 private:
  Buffer<uint8_t> bytes_;
};

// Reads and writes start at multiples of 8.
class OrderBits {
 public:
  explicit OrderBits(const std::string& folder) : file_(make_scratch_file(folder)) {}

  void read(uint64_t first, std::span<uint8_t> out) const { file_.read_at(first / 8, out); }
  void write(uint64_t first, Bytes bits) const { file_.write_at(first / 8, bits); }

  bool operator[](uint64_t length) const {
    uint8_t byte = 0;
    read(length, {&byte, 1});
    return (byte >> (length % 8) & 1) != 0;
  }

 private:
  File file_;
};

}  // namespace calzone
