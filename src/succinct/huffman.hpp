// Canonical Huffman codes of any arity that is a power of two.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace calzone {

struct Codeword {
  uint64_t digits = 0;  // the first is lowest
  unsigned length = 0;  // in digits; 0 for a symbol that does not occur
};

// Returns a codeword for each symbol. A symbol that occurs gets from 1 to `max_length` digits of
// `digit_bits` bits. If the optimal code would be longer, the counts of the rarest symbols are
// raised until it fits. `max_length` must be large enough for all the symbols.
std::vector<Codeword> huffman_code(std::span<const uint64_t> counts, unsigned digit_bits,
                                   unsigned max_length);

// Returns only the lengths of the codewords of huffman_code.
std::vector<unsigned> huffman_lengths(std::span<const uint64_t> counts, unsigned digit_bits,
                                      unsigned max_length);

struct HuffmanSize {
  uint64_t digits;
  unsigned longest;
};

// huffman_size returns the total and maximum length of the same code, for 2 to kMostQuickSymbols
// nonzero counts in ascending order. It allocates only if the optimal code is too long, so millions
// of codes can be tried.
constexpr size_t kMostQuickSymbols = 257;
HuffmanSize huffman_size(std::span<const uint64_t> ascending, unsigned digit_bits,
                         unsigned max_length);

// Calls visit(symbol, word) for the binary code in which shorter words, and then lower symbols,
// come first. A word's first digit is its highest.
template <class Visit>
void for_each_canonical(std::span<const unsigned> lengths, unsigned max_length, Visit visit) {
  uint64_t next = 0;
  for (unsigned length = 1; length <= max_length; ++length, next *= 2) {
    for (size_t symbol = 0; symbol < lengths.size(); ++symbol) {
      if (lengths[symbol] == length) visit(symbol, next++);
    }
  }
}

// Returns the total number of digits in the coded sequence.
uint64_t coded_length(std::span<const uint64_t> counts, std::span<const Codeword> code);

}  // namespace calzone
