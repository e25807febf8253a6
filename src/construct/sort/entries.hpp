// The entries of a suffix array: uint32_t, or Uint40 for a text of 4 GiB or more.
#pragma once

#include <cstdint>
#include <type_traits>

#include "src/base/uint40.hpp"

namespace calzone {

// The built-in integer type that can store an entry.
template <class Entry>
using NativeEntry = std::conditional_t<sizeof(Entry) == sizeof(uint32_t), uint32_t, uint64_t>;

template <class Entry>
constexpr uint64_t kTopBit = uint64_t{1} << (8 * sizeof(Entry) - 1);

}  // namespace calzone
