// Sorting the suffixes that start in one block of a text, as suffixes of the whole text (Karkkainen
// and Kempa, 2014).
//
// The tail is the text after the block. Two suffixes may be equal up to the point where the shorter
// one reaches the end of the block. Their order then depends on whether the rest of the longer
// suffix is greater than the tail. That bit is encoded into the block's bytes, which are then
// sorted as a separate text.
#pragma once

#include "src/construct/order_bits.hpp"
#include "src/construct/suffix_array.hpp"
#include "src/construct/text_source.hpp"

namespace calzone {

// The resulting positions are relative to the block, and row 0 contains the block's size. The tail
// must be empty or at least as long as the block, and its length must be a multiple of 8.
// `tail_order` has the order bits of the tail.
SuffixArray sort_block(const TextSource& text, Range block, const OrderBits& tail_order,
                       const Job& job);

}  // namespace calzone
