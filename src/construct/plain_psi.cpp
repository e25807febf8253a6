#include "src/construct/plain_psi.hpp"

#include <array>

namespace calzone {

// The values of Psi for a symbol's rows are that symbol's positions in the BWT.
Packed plain_psi(const Symbols& bwt, std::span<const Counts> before, const Job& job) {
  const Counts starts = sorted_starts(before.back());
  PackedBuilder psi(bwt.size, bwt.size - 1);
  job.for_chunks("computing Psi", bwt.size, kPsiChunk, [&](uint64_t begin, uint64_t end) {
    std::array<Range, Symbols::kAlphabet> own;
    Counts next{};
    for (size_t symbol = 0; symbol < own.size(); ++symbol) {
      next[symbol] = starts[symbol] + before[begin / kPsiChunk][symbol];
      own[symbol] = {next[symbol], starts[symbol] + before[begin / kPsiChunk + 1][symbol]};
    }
    for (const uint16_t symbol : bwt.piece(begin, end))
      psi.set_within(next[symbol]++, begin++, own[symbol]);
  });
  return std::move(psi).finish();
}

}  // namespace calzone
