// A 40-bit unsigned integer, which can store any text position.
#pragma once

#include <cstdint>

namespace calzone {

class [[gnu::packed, gnu::may_alias]] Uint40 {
 public:
  Uint40() = default;
  explicit constexpr Uint40(uint64_t value)
      : low_(static_cast<uint32_t>(value)), high_(static_cast<uint8_t>(value >> 32)) {}

  // NOLINTNEXTLINE(google-explicit-constructor): it is read as any other number is.
  constexpr operator uint64_t() const { return uint64_t{high_} << 32 | low_; }

 private:
  uint32_t low_;
  uint8_t high_;
};

}  // namespace calzone
