// The ebds codec as a sequence of calzone_succinct.h.
#pragma once

#include "src/base/options.hpp"
#include "src/succinct/sequences/symbol_sequence.hpp"

namespace calzone {

OwnedSequence ebds_sequence(Bytes bytes, const Options& options, const Job& job);
// The caller then loads its fields.
OwnedSequence empty_ebds_sequence(uint64_t length);

}  // namespace calzone
