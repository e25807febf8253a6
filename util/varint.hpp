// Numbers in a byte for each seven bits, the lowest first. Every byte but the last has its top bit.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace calzone {

inline void append_varint(std::string& out, uint64_t value) {
  for (; value >= 0x80; value >>= 7) out += static_cast<char>(value | 0x80);
  out += static_cast<char>(value);
}

// Takes it off the front of `bytes`, which may end too soon.
inline uint64_t take_varint(std::string_view& bytes) {
  uint64_t value = 0;
  for (unsigned shift = 0; !bytes.empty(); shift += 7) {
    const uint64_t next = static_cast<uint8_t>(bytes[0]);
    bytes.remove_prefix(1);
    value |= (next & 0x7F) << shift % 64;
    if (next < 0x80) break;
  }
  return value;
}

}  // namespace calzone
