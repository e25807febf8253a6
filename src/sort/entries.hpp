// The entries of a suffix array: uint32_t, or Uint40 for a text of 4 GiB or more.
#pragma once

#include <cstdint>
#include <type_traits>

namespace calzone {

class [[gnu::packed, gnu::may_alias]] Uint40 {
 public:
  Uint40() = default;
  explicit constexpr Uint40(uint64_t value)
      : low_(static_cast<uint32_t>(value)), high_(static_cast<uint8_t>(value >> 32)) {}

  // NOLINTNEXTLINE(google-explicit-constructor): an entry is read as any other number is.
  constexpr operator uint64_t() const { return uint64_t{high_} << 32 | low_; }

 private:
  uint32_t low_;
  uint8_t high_;
};

// The built-in type that holds an entry.
template <class Entry>
using Whole = std::conditional_t<sizeof(Entry) == sizeof(uint32_t), uint32_t, uint64_t>;

template <class Entry>
constexpr uint64_t kTopBit = uint64_t{1} << (8 * sizeof(Entry) - 1);

}  // namespace calzone
