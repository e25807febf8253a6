#include "indexes/af/boosted_bwt.hpp"

#include <algorithm>

#include "indexes/af/contexts.hpp"
#include "indexes/af/growing_block.hpp"
#include "src/succinct/blocks/smallest.hpp"

namespace calzone {
namespace {

// Smaller contexts seldom save enough to pay for a header. Longer contexts seldom differ from their
// parents.
constexpr uint64_t kLeastContextRows = 512;
constexpr unsigned kLongestContext = 12;
// Where contexts are further apart, a cut may fall between them too.
constexpr uint64_t kWidestGap = 1024;
// A text with many near-copies has context boundaries that are only a row or two apart. If the
// average gap is below this, most boundaries are skipped, because the work grows with the square of
// their density.
constexpr uint64_t kCrowdedGap = 96;
// What a block adds to the directory and the checkpoints.
constexpr uint64_t kDirectoryBytesPerBlock = 20;

// Writes one block. If the symbols fit no form, writes each half separately.
void write_block(std::span<const uint16_t> symbols, BlockWriter& writer) {
  const Summary summary(symbols);
  const auto coding = best_coding(summary, writer.row_bits());
  if (!coding) {
    write_block(symbols.first(symbols.size() / 2), writer);
    write_block(symbols.subspan(symbols.size() / 2), writer);
    return;
  }

  writer.write(symbols, summary, *coding);
}

// The places at which a block may start or end, as offsets in a stretch that starts at row `first`.
std::vector<uint64_t> allowed_cuts(std::span<const uint64_t> boundaries, uint64_t first,
                                   uint64_t size) {
  std::vector<uint64_t> cuts = {0};
  const auto add = [&](uint64_t cut) {
    const uint64_t from = cuts.back();
    const uint64_t parts = divide_up(cut - from, kWidestGap);
    for (uint64_t part = 1; part <= parts; ++part)
      cuts.push_back(from + (cut - from) * part / parts);
  };
  const std::span within(std::ranges::upper_bound(boundaries, first),
                         std::ranges::lower_bound(boundaries, first + size));
  const uint64_t least_gap =
      within.size() > std::max(size / kCrowdedGap, kLeastContextRows) ? kLeastContextRows : 1;
  for (const uint64_t boundary : within) {
    if (boundary - first - cuts.back() >= least_gap) add(boundary - first);
  }
  add(size);
  return cuts;
}

// Writes the smallest partition that uses only these cuts. It is a shortest path, in which each
// edge is a block and its weight is an estimate of the block's size.
void write_cheapest(std::span<const uint16_t> symbols, std::span<const uint64_t> cuts,
                    BoostedBwt::BlockLimits limits, BlockWriter& writer) {
  const size_t gaps = cuts.size() - 1;
  const auto between = [&](size_t from, size_t to) {
    return symbols.subspan(cuts[from], cuts[to] - cuts[from]);
  };
  std::vector<Summary> summaries;
  summaries.reserve(gaps);
  for (size_t gap = 0; gap < gaps; ++gap) summaries.emplace_back(between(gap, gap + 1));

  // From each cut to the end.
  std::vector<uint64_t> cost(gaps + 1);
  std::vector<size_t> next(gaps + 1);
  GrowingBlock block;
  for (size_t from = gaps; from-- > 0;) {
    cost[from] = UINT64_MAX;
    block.clear();
    for (size_t to = from + 1; to <= gaps && cuts[to] - cuts[from] <= kMostBlockRows; ++to) {
      block.append(summaries[to - 1]);
      const uint64_t size = block.size(writer.row_bits());
      const uint64_t most = std::max(limits.bytes, limits.bytes_per_letter * block.letters());
      if (size > most && block.rows() > limits.rows_at_any_size) break;
      const uint64_t total = size + kDirectoryBytesPerBlock + cost[to];
      if (total <= cost[from]) {
        cost[from] = total;
        next[from] = to;
      }
    }
  }
  for (size_t from = 0; from < gaps; from = next[from])
    write_block(between(from, next[from]), writer);
}

BlockedBwt cut_into_blocks(const Symbols& bwt, uint64_t block_rows, BoostedBwt::BlockLimits limits,
                           const Job& job) {
  if (block_rows > 0) {
    const auto cut_evenly = [block_rows](std::span<const uint16_t> symbols, BlockWriter& writer) {
      for (uint64_t at = 0; at < symbols.size(); at += block_rows) {
        write_block(symbols.subspan(at, std::min(block_rows, symbols.size() - at)), writer);
      }
    };
    return {bwt, cut_evenly, job};
  }
  const auto boundaries = context_boundaries(bwt, kLeastContextRows, kLongestContext, job);
  const auto cut_cheapest = [&](std::span<const uint16_t> symbols, BlockWriter& writer) {
    write_cheapest(symbols, allowed_cuts(boundaries, writer.row(), symbols.size()), limits, writer);
  };
  return {bwt, cut_cheapest, job};
}

}  // namespace

BoostedBwt::BoostedBwt(const Symbols& bwt, const Build& build, BlockLimits limits)
    : BlockedBwt(cut_into_blocks(bwt, build.options.number(kBlockRows.name, 0), limits, build.job)),
      block_rows_(build.options.number(kBlockRows.name, 0)) {}

}  // namespace calzone
