// The rules of a grammar over differences, as a forest (Gonzalez, 2008) of which only the leaves
// are stored.
//
// Each tree is stored fully expanded, so every rule is a contiguous range of differences. A symbol
// encodes the start and length of that range. Expanding a symbol costs one cache miss and a copy.
#pragma once

#include <span>

#include "src/base/error.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {

// A symbol below 2^value_bits is a difference, modulo that power.
class RuleForest {
 public:
  static constexpr unsigned kLengthBits = 6;
  static constexpr uint64_t kMostValues = 1 << kLengthBits;  // per symbol

  static constexpr uint64_t rule_symbol(unsigned value_bits, uint64_t first_leaf, uint64_t length) {
    return (uint64_t{1} << value_bits) + (first_leaf << kLengthBits | (length - 1));
  }

  RuleForest() = default;
  // The leaves' width is value_bits.
  explicit RuleForest(Packed leaves) : leaves_(std::move(leaves)) {}

  uint64_t value_mask() const { return low_bits(leaves_.width()); }

  // Prefetches the leaves of the rules among `symbols`, in one burst. `room` is scratch space of
  // the same length as `symbols`.
  [[gnu::always_inline]] void prefetch(std::span<const uint64_t> symbols, uint64_t* room) const {
    const uint64_t mask = value_mask();
    size_t rules = 0;
    for (const uint64_t symbol : symbols) {
      room[rules] = symbol - mask - 1;
      rules += symbol > mask ? 1 : 0;
    }
    for (const uint64_t rule : std::span(room, rules)) {
      leaves_.prefetch(rule >> kLengthBits);
      leaves_.prefetch((rule >> kLengthBits) + rule % kMostValues + 2);
    }
  }

  // Writes the differences that `symbols` stand for, and returns their number. `out` has room for
  // kMostValues beyond them.
  [[gnu::always_inline]] size_t expand(std::span<const uint64_t> symbols,
                                       std::span<uint64_t> out) const {
    const uint64_t mask = value_mask();
    const Packed::Reader leaves = leaves_.reader();
    size_t size = 0;
    for (const uint64_t symbol : symbols) {
      if (size + kMostValues > out.size()) fail_damaged();
      // A plain difference is handled like a rule, because a branch here would be unpredictable.
      const uint64_t is_rule = -static_cast<uint64_t>(symbol > mask);
      const uint64_t rule = (symbol - mask - 1) & is_rule;
      const uint64_t length = rule % kMostValues + 1;
      uint64_t* const to = out.data() + size;
      uint64_t at = 0;
      do {
        leaves.copy_few((rule >> kLengthBits) + at, to + at);
      } while ((at += Packed::Reader::kFew) < length);
      to[0] = (to[0] & is_rule) | (symbol & ~is_rule);
      size += length;
    }
    return size;
  }

  void fields(Fields& field) { field("leaves", leaves_); }

 private:
  Packed leaves_;
};

}  // namespace calzone
