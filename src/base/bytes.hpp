#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>

namespace calzone {

using Bytes = std::span<const uint8_t>;

inline Bytes bytes_of(std::string_view text) {
  return {reinterpret_cast<const uint8_t*>(text.data()), text.size()};
}

inline std::string_view chars_of(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

// The maximum text length. Structures rely on it to store a tag above a position in one word.
constexpr uint64_t kMaxTextLength = uint64_t{1} << 40;

inline bool all_zero(Bytes bytes) {
  return std::all_of(bytes.begin(), bytes.end(), [](uint8_t byte) { return byte == 0; });
}

}  // namespace calzone
