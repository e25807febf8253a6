// Needles: short strings of byte sets, such that every line with a match contains one of them. They
// serve as a prefilter for the automaton.
#pragma once

#include <bitset>

#include "src/query/regex/matching/syntax.hpp"

namespace calzone {

using ByteSet = std::bitset<UINT8_MAX + 1>;

// A newline at an end of a needle stands for that edge of the line.
struct Needle {
  std::vector<ByteSet> bytes;
  bool starts_before_line = false;
};

using Needles = std::vector<Needle>;

// Returns the rarest needles that it can derive, or none if they are too frequent to be useful.
Needles needles_of(const Regex& regex);

// Returns a rough estimate of the fraction of a text's bytes that are in the set.
double frequency_of(const ByteSet& set);

}  // namespace calzone
