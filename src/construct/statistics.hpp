// How compressible a text is, read off its suffix array in one pass.
#pragma once

#include <array>

#include "src/construct/suffix_array.hpp"

namespace calzone {

struct Statistics {
  // The empirical entropy of order k (Manzini, 2001), in bits per byte, and the number of distinct
  // contexts of k bytes that are followed by a byte.
  struct Order {
    double entropy = 0;
    uint64_t contexts = 0;
  };

  uint64_t alphabet_size = 0;
  // The inverse of the probability that the bytes at two random positions are equal.
  double inverse_match_probability = 0;
  std::array<Order, 5> orders;
  // The terminator is a run of its own.
  uint64_t bwt_runs = 0;
};

Statistics statistics(Bytes text, const SuffixArray& suffixes, const Job& job);

}  // namespace calzone
