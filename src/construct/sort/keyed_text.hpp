// A text whose suffixes are compared by keys. A key is a word that has a few symbols, the first in
// the highest bits. The symbols are bytes, or the names of a reduced text.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "src/base/bits.hpp"
#include "src/base/memory.hpp"

namespace calzone {

template <class Symbol>
class KeyedText {
 public:
  // The number of symbols that are read for a key.
  static constexpr uint64_t kReach = sizeof(Symbol) == 1 ? 8 : 4;

  KeyedText(std::span<const Symbol> symbols, unsigned symbol_bits)
      : symbols_(symbols), symbol_bits_(symbol_bits) {
    for (unsigned at = 0; at < kReach; ++at)
      shifts_[at] = static_cast<uint8_t>(std::min(at * symbol_bits, 63U));
    for (unsigned bits = 0; bits < whole_symbols_.size(); ++bits)
      whole_symbols_[bits] = static_cast<uint8_t>(std::min<uint64_t>(bits / symbol_bits, kReach));
  }

  uint64_t size() const { return symbols_.size(); }
  unsigned symbol_bits() const { return symbol_bits_; }
  const Symbol* at(uint64_t position) const { return symbols_.data() + position; }

  // How many whole symbols the highest `bits` bits of a key have. `bits` is below 64.
  uint64_t symbols_in(unsigned bits) const { return whole_symbols_[bits]; }

  // The text must have kReach symbols from `position` on. The lowest bit of a key is arbitrary.
  uint64_t key(uint64_t position) const { return key_of(at(position)); }

  // Reads zeros past the end of the text.
  uint64_t padded_key(uint64_t position) const {
    if (position + kReach <= size()) [[likely]]
      return key(position);
    std::array<Symbol, kReach> padded{};
    std::copy(at(position), at(size()), padded.begin());
    return key_of(padded.data());
  }

  // Whether every suffix that shares `size` symbols with this LMS suffix has the same LMS
  // substring. That is so if those symbols fall and later rise.
  bool spans_substring(uint64_t position, uint64_t size) const {
    const Symbol* const symbols = at(position);
    bool has_fallen = false;
    bool has_risen = false;
    for (uint64_t next = 1; next < size; ++next) {
      has_risen |= has_fallen & (symbols[next - 1] < symbols[next]);
      has_fallen |= symbols[next - 1] > symbols[next];
    }
    return has_risen;
  }

 private:
  uint64_t key_of(const Symbol* symbols) const {
    if constexpr (sizeof(Symbol) == 1) return __builtin_bswap64(load_unaligned<uint64_t>(symbols));
    uint64_t key = 0;
    for (unsigned at = 0; at < kReach; ++at)
      key |= uint64_t{symbols[at]} << (64 - symbol_bits_) >> shifts_[at];
    return key;
  }

  std::span<const Symbol> symbols_;
  unsigned symbol_bits_;
  std::array<uint8_t, kReach> shifts_;
  std::array<uint8_t, 64> whole_symbols_;
};

}  // namespace calzone
