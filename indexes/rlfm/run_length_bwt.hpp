// The run-length FM-index of Makinen and Navarro (2005). Each block stores the heads and boundaries
// of a fixed number of BWT runs. The size therefore depends on the number of runs, and not on the
// length of the text.
#pragma once

#include <string>

#include "src/engine/backend.hpp"
#include "src/engine/fm/blocked_bwt.hpp"

namespace calzone {

class RunLengthBwt : public BlockedBwt {
 public:
  RunLengthBwt() = default;
  RunLengthBwt(const Symbols& bwt, const Build& build);

  std::string options() const { return {}; }
};

}  // namespace calzone
