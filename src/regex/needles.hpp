// Short strings of byte sets, of which every line with a match holds one.
#pragma once

#include <bitset>

#include "src/regex/syntax.hpp"

namespace calzone {

using ByteSet = std::bitset<UINT8_MAX + 1>;

// A newline at an end of a needle stands for that edge of the line.
struct Needle {
  std::vector<ByteSet> bytes;
  bool starts_before_line = false;
};

using Needles = std::vector<Needle>;

// The rarest that it finds. None if they would be too frequent to be of use.
Needles needles_of(const Regex& regex);

// A rough guess of the share of a text's bytes that are in the set.
double frequency_of(const ByteSet& set);

}  // namespace calzone
