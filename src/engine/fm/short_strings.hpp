// A table of the rows of every string of a fixed length over the most frequent bytes. One lookup
// replaces the first steps of a backward search. The alphabet size and the length are chosen to
// save the most steps within a size limit. The table is not used for a pattern that is shorter, or
// whose end contains another byte.
#pragma once

#include <array>
#include <functional>

#include "src/base/job.hpp"
#include "src/engine/fm/representation.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {

class ShortStrings {
 public:
  static constexpr uint64_t kNoEntry = UINT64_MAX;

  ShortStrings() = default;
  ShortStrings(Rows all, const std::function<Rows(Rows, uint8_t)>& extend, uint64_t budget_bytes,
               const Job& job);

  uint64_t length() const { return length_; }

  // The entry for the last length() bytes of `pattern`, or kNoEntry.
  uint64_t entry(Bytes pattern) const {
    if (pattern.size() < length_ || length_ == 0) return kNoEntry;
    uint64_t entry = 0;
    uint64_t seen = 0;
    for (const uint8_t byte : pattern.last(length_)) {
      const uint64_t digit = digits_[byte];
      entry = entry * radix_ + digit;
      seen |= digit;
    }
    return seen >= kOther ? kNoEntry : entry;
  }

  Rows rows(uint64_t entry) const { return {bounds_[2 * entry], bounds_[2 * entry + 1]}; }
  void prefetch(uint64_t entry) const { bounds_.prefetch(2 * entry); }

  void fields(Fields& field) {
    field("length", length_);
    field("radix", radix_);
    field("digits", digits_);
    field("bounds", bounds_);
  }

 private:
  static constexpr uint8_t kOther = 0x80;

  uint64_t length_ = 0;
  uint64_t radix_ = 0;
  Array<uint8_t> digits_;  // of each byte, or kOther
  Packed bounds_;
};

}  // namespace calzone
