// The entries of a suffix array: uint32_t, or Uint40 for a text of 4 GiB or more.
#pragma once

#include <cstdint>
#include <span>
#include <type_traits>

#include "src/base/uint40.hpp"

namespace calzone {

// The built-in integer type that can store an entry.
template <class Entry>
using NativeEntry = std::conditional_t<sizeof(Entry) == sizeof(uint32_t), uint32_t, uint64_t>;

template <class Entry>
constexpr uint64_t kTopBit = uint64_t{1} << (8 * sizeof(Entry) - 1);

// The first `count` aligned words within some entries. They take the room of 2 * count + 1 entries.
template <class Entry>
std::span<uint64_t> first_words(std::span<Entry> entries, uint64_t count) {
  auto* const bytes = reinterpret_cast<uint8_t*>(entries.data());
  return {reinterpret_cast<uint64_t*>(bytes + -reinterpret_cast<uintptr_t>(bytes) % 8), count};
}

}  // namespace calzone
