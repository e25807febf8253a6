// The search over BoostedBwt, which several backends use. It is compiled once, in af.cpp.
#pragma once

#include "indexes/af/boosted_bwt.hpp"
#include "src/engine/fm/fm_engine.hpp"

namespace calzone {

extern template class BwtEngine<BoostedBwt>;

}  // namespace calzone
