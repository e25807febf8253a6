// The BWT as its runs: the run-length FM-index of Makinen and Navarro (2005). Each block holds the
// heads and the boundaries of a fixed number of runs, so the size follows the number of runs and
// not the length of the text.
#pragma once

#include <string>

#include "src/backend/backend.hpp"
#include "src/fm/blocked_bwt.hpp"

namespace calzone {

class RunLengthBwt : public BlockedBwt {
 public:
  RunLengthBwt() = default;
  RunLengthBwt(const Symbols& bwt, const Build& build);

  std::string options() const { return {}; }
};

}  // namespace calzone
