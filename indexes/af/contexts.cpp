#include "indexes/af/contexts.hpp"

#include <algorithm>

#include "src/base/range.hpp"

namespace calzone {
namespace {

constexpr uint64_t kRowsPerTask = uint64_t{1} << 16;

// Computes the LF mapping of each symbol's next occurrence, at rows that never decrease.
class Sweep {
 public:
  Sweep(const Symbols& bwt, const std::vector<Counts>& before) : bwt_(bwt), before_(before) {}

  const Counts& at(uint64_t row) {
    if (row / kRowsPerTask != chunk_) {
      chunk_ = row / kRowsPerTask;
      row_ = chunk_ * kRowsPerTask;
      counts_ = before_[chunk_];
    }
    symbols_.resize(row - row_);
    if (row > row_) bwt_.read(row_, symbols_);
    add_counts(symbols_, counts_);
    row_ = row;
    return counts_;
  }

 private:
  const Symbols& bwt_;
  const std::vector<Counts>& before_;
  uint64_t chunk_ = UINT64_MAX;
  uint64_t row_ = 0;
  Counts counts_{};
  std::vector<uint16_t> symbols_;
};

}  // namespace

std::vector<uint64_t> context_boundaries(const Symbols& bwt, uint64_t least_rows, unsigned longest,
                                         const Job& job) {
  constexpr uint64_t kContextsAtOnce = 1024;
  std::vector<Counts> before = count_chunks(bwt, kRowsPerTask, job);
  const Counts starts = sorted_starts(before.back());
  for (Counts& counts : before) std::ranges::transform(counts, starts, counts.begin(), std::plus());

  std::vector<uint64_t> boundaries;
  std::vector<Range> contexts = {{0, bwt.size}};
  for (unsigned length = 0; length < longest && !contexts.empty(); ++length) {
    std::vector<std::vector<Range>> longer(contexts.size() / kContextsAtOnce + 1);
    job.for_chunks("finding contexts", contexts.size(), kContextsAtOnce,
                   [&](uint64_t begin, uint64_t end) {
                     Sweep sweep(bwt, before);
                     for (uint64_t at = begin; at < end; ++at) {
                       const Counts first = sweep.at(contexts[at].begin);
                       const Counts& last = sweep.at(contexts[at].end);
                       for (size_t symbol = 1; symbol < first.size(); ++symbol) {
                         if (last[symbol] - first[symbol] >= least_rows)
                           longer[begin / kContextsAtOnce].push_back({first[symbol], last[symbol]});
                       }
                     }
                   });
    contexts.clear();
    for (const auto& part : longer) contexts.insert(contexts.end(), part.begin(), part.end());
    std::ranges::sort(contexts, {}, &Range::begin);

    const auto known = std::ssize(boundaries);
    for (const Range context : contexts)
      boundaries.insert(boundaries.end(), {context.begin, context.end});
    std::inplace_merge(boundaries.begin(), boundaries.begin() + known, boundaries.end());
    boundaries.erase(std::unique(boundaries.begin(), boundaries.end()), boundaries.end());
  }
  return boundaries;
}

}  // namespace calzone
