// Suffix sorting by induction (SA-IS: Nong, Zhang and Chan, 2009), in linear time, on all threads.
#pragma once

#include <span>

#include "src/base/bytes.hpp"
#include "src/base/job.hpp"
#include "src/construct/sort/entries.hpp"

namespace calzone {

constexpr const char* kSortingStage = "sorting suffixes";

struct SortRequest {
  // Only positions that are multiples of this rate must be output, and none if it is 0. Any other
  // row may instead contain the byte before its suffix, plus the text's length, plus 1.
  uint64_t kept_rate = 1;
  // Some unusual texts need up to two extra bytes of memory per text byte. If this is set, the sort
  // returns false instead of using that memory.
  bool may_give_up = false;
  // Tests lower these, so that a short text exercises the code paths of a long text.
  uint64_t grain = 16384;
  bool may_use_spare_bit = true;
  // Tests raise this, for the same reason.
  unsigned least_position_bits = 0;
};

// The longest text that 32-bit entries can sort. 40-bit entries can sort texts up to half their
// range.
constexpr uint64_t kLongestNarrowText = (uint64_t{1} << 32) - 257;

// Fills a row for each position of the text. Returns false if it gave up.
bool induced_sort(Bytes text, std::span<uint32_t> rows, const SortRequest& request, const Job& job);
bool induced_sort(Bytes text, std::span<Uint40> rows, const SortRequest& request, const Job& job);

// Sorts the suffixes of a text of fewer than 2^31 integers. Every integer below `alphabet` occurs
// in it, and no other.
void induced_sort(std::span<const uint32_t> text, uint64_t alphabet, std::span<uint32_t> rows,
                  const Job& job);

}  // namespace calzone
