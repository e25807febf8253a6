// Psi as a packed array, computed from the BWT. Psi maps each row to the row of the suffix that is
// one byte shorter.
#pragma once

#include <span>

#include "src/succinct/packed.hpp"
#include "src/succinct/symbols.hpp"

namespace calzone {

constexpr uint64_t kPsiChunk = uint64_t{1} << 20;

// `before` must be the result of count_chunks(bwt, kPsiChunk, job).
Packed plain_psi(const Symbols& bwt, std::span<const Counts> before, const Job& job);

}  // namespace calzone
