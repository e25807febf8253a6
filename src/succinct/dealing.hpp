// The step that builds a node of a wavelet tree: it gives each symbol a digit, and partitions the
// symbols by their digits.
#pragma once

#include "src/succinct/symbols.hpp"

namespace calzone {

using DigitTable = std::array<uint8_t, Symbols::kAlphabet>;

// Writes the digit of each symbol.
void write_digits_of(std::span<const uint16_t> symbols, const DigitTable& digit_of, uint8_t* digits,
                     CpuLevel cpu);

// Also appends each symbol to the list of its digit. `lists` has a pointer for each digit. The
// lists of the digits in the mask `unneeded` may be left unwritten.
void deal_by_digit(std::span<const uint16_t> symbols, const DigitTable& digit_of, uint8_t* digits,
                   std::span<uint16_t* const> lists, unsigned unneeded, CpuLevel cpu);

}  // namespace calzone
