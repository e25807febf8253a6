// Sorting the suffixes that start in one block of a text, as suffixes of the whole text (Karkkainen
// and Kempa, 2014).
//
// Two such suffixes that agree up to the block's end are told apart by whether the rest of the
// longer is greater than the tail, the text after the block. That bit is folded into the block's
// bytes, which are then sorted as a text of their own.
#pragma once

#include "src/construct/order_bits.hpp"
#include "src/construct/suffix_array.hpp"
#include "src/construct/text_source.hpp"

namespace calzone {

// Positions are within the block, and row 0 has its size. The tail is empty or no shorter than the
// block, its length is a multiple of 8, and `tail_order` is for it.
SuffixArray sort_block(const TextSource& text, Range block, const OrderBits& tail_order,
                       const Job& job);

}  // namespace calzone
