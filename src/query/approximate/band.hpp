// One band of the edit distance table (Ukkonen, 1985). As a text grows one byte at a time, the band
// has its distance to each prefix of a pattern that has about the same length.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>

#include "src/base/bytes.hpp"

namespace calzone {

struct Tolerance {
  static constexpr unsigned kMostErrors = 6;

  unsigned errors = 0;
  bool edits = false;       // else only mismatches
  bool only_bases = false;  // a match covers no letter but A, C, G, T and U
  // Of the matches that start together and have the least distance, choose by their gaps and not
  // by their length.
  bool avoids_gaps = false;

  // How much longer or shorter than the pattern a match can be.
  unsigned slack() const { return edits ? errors : 0; }
};

class Band {
 public:
  // Stands for any distance past the tolerance.
  static constexpr unsigned kFar = Tolerance::kMostErrors + 1;

  Band(Bytes pattern, Tolerance tolerance) : pattern_(pattern), slack_(tolerance.slack()) {
    cells_.fill(kFar);
    for (size_t prefix = 0; prefix <= std::min(slack_, pattern.size()); ++prefix)
      cells_[slack_ + prefix] = static_cast<uint8_t>(prefix);
  }

  template <class Matches = std::equal_to<>>
  void put(uint8_t byte, Matches matches = {}) {
    ++length_;
    least_ = kFar;
    unsigned left = kFar;
    for (size_t at = 0; at <= 2 * slack_; ++at) {
      const size_t prefix = length_ + at - slack_;  // wraps round where there is none
      unsigned cell = std::min({kFar, left + 1, cells_[at + 1] + 1U});
      if (prefix - 1 < pattern_.size())
        cell = std::min(cell, cells_[at] + (matches(pattern_[prefix - 1], byte) ? 0U : 1U));
      left = prefix > pattern_.size() ? kFar : cell;
      cells_[at] = static_cast<uint8_t>(left);
      least_ = std::min(least_, left);
    }
  }

  size_t length() const { return length_; }
  // Returns a lower bound on the distance of this text and of any extension of it.
  unsigned least() const { return least_; }

  // Returns the distance to the whole pattern.
  unsigned distance() const {
    const size_t at = pattern_.size() + slack_ - length_;
    return at <= 2 * slack_ ? cells_[at] : kFar;
  }

 private:
  Bytes pattern_;
  size_t slack_;
  size_t length_ = 0;
  unsigned least_ = 0;
  // Cell i is for the prefix of length_ + i - slack_ bytes.
  std::array<uint8_t, 2 * Tolerance::kMostErrors + 2> cells_;
};

}  // namespace calzone
