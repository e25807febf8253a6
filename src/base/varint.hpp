// Varints: seven bits per byte, lowest bits first. The top bit is set in every byte but the last.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace calzone {

inline void append_varint(std::string& out, uint64_t value) {
  for (; value >= 0x80; value >>= 7) out += static_cast<char>(value | 0x80);
  out += static_cast<char>(value);
}

// Reads a varint and removes it from the front of `bytes`. Truncated input is safe.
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

// A sized string is preceded by its length as a varint.
inline void append_sized(std::string& out, std::string_view bytes) {
  append_varint(out, bytes.size());
  out += bytes;
}

inline std::string_view take_sized(std::string_view& bytes) {
  const uint64_t size = take_varint(bytes);
  const std::string_view part = bytes.substr(0, size);
  bytes.remove_prefix(part.size());
  return part;
}

}  // namespace calzone
