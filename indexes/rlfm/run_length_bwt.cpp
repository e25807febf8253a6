#include "indexes/rlfm/run_length_bwt.hpp"

namespace calzone {
namespace {

// Fewer runs per block are faster to scan, and more runs per block need fewer headers.
constexpr uint64_t kRunsPerBlock = 128;

void cut_by_runs(std::span<const uint16_t> symbols, BlockWriter& writer) {
  uint64_t start = 0;
  uint64_t rows = 0;
  uint64_t runs = 0;
  const auto close_block = [&] {
    if (runs == 1) {
      writer.write_run(symbols[start], rows);
    } else if (runs > 1) {
      const Summary summary(symbols.subspan(start, rows));
      writer.write(symbols.subspan(start, rows), summary,
                   summary.as_runs(writer.row_bits()).value());
    }
    start += std::exchange(rows, 0);
    runs = 0;
  };
  for_each_run(symbols, [&](uint16_t /*symbol*/, uint64_t length) {
    if (runs == kRunsPerBlock || rows + length > kMostBlockRows) close_block();
    rows += length;
    ++runs;
  });
  close_block();
}

}  // namespace

RunLengthBwt::RunLengthBwt(const Symbols& bwt, const Build& build)
    : BlockedBwt(bwt, cut_by_runs, build.job) {}

}  // namespace calzone
