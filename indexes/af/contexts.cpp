#include "indexes/af/contexts.hpp"

#include <algorithm>

#include "src/base/range.hpp"

namespace calzone {
namespace {

constexpr uint64_t kRowsPerTask = uint64_t{1} << 16;

constexpr uint64_t kRowsPerNote = 2048;
using SmallCounts = std::array<uint16_t, Symbols::kAlphabet>;

// The LF mapping of each symbol's next occurrence, at every kRowsPerNote-th row.
class Notes {
 public:
  Notes(const Symbols& bwt, const Job& job)
      : before_(bwt.size / kRowsPerTask + 2), within_(bwt.size / kRowsPerNote + 1) {
    job.for_chunks(
        "counting symbols", bwt.size + 1, kRowsPerTask, [&](uint64_t begin, uint64_t end) {
          const std::vector<uint16_t> symbols = bwt.piece(begin, std::min(end, bwt.size));
          Counts& counts = before_[begin / kRowsPerTask + 1];
          for (uint64_t at = 0; begin + at < end; at += kRowsPerNote) {
            std::ranges::transform(counts, within_[(begin + at) / kRowsPerNote].begin(),
                                   [](uint64_t count) { return static_cast<uint16_t>(count); });
            add_counts(std::span(symbols).subspan(at, std::min(kRowsPerNote, symbols.size() - at)),
                       counts);
          }
        });
    Counts all{};
    for (const Counts& counts : before_)
      std::ranges::transform(counts, all, all.begin(), std::plus());
    before_[0] = sorted_starts(all);
    for (size_t at = 1; at < before_.size(); ++at)
      std::ranges::transform(before_[at], before_[at - 1], before_[at].begin(), std::plus());
  }

  void read(uint64_t row, Counts& counts) const {
    std::ranges::transform(before_[row / kRowsPerTask], within_[row / kRowsPerNote], counts.begin(),
                           std::plus());
  }

 private:
  std::vector<Counts> before_;
  Buffer<SmallCounts> within_;
};

// Computes the same at rows that never decrease. It counts from the previous row or from the
// nearest note.
class Sweep {
 public:
  Sweep(const Symbols& bwt, const Notes& notes) : bwt_(bwt), notes_(notes) {
    notes_.read(0, counts_);
  }

  const Counts& at(uint64_t row) {
    const uint64_t note = std::min(row + kRowsPerNote / 2, bwt_.size) / kRowsPerNote * kRowsPerNote;
    if (row - row_ > std::max(row, note) - std::min(row, note) + Symbols::kAlphabet)
      notes_.read(row_ = note, counts_);
    const auto between = std::span(symbols_).first(std::max(row, row_) - std::min(row, row_));
    if (!between.empty()) bwt_.read(std::min(row, row_), between);
    if (row >= row_) {
      add_counts(between, counts_);
    } else {
      Counts later{};
      add_counts(between, later);
      std::ranges::transform(counts_, later, counts_.begin(), std::minus());
    }
    row_ = row;
    return counts_;
  }

 private:
  const Symbols& bwt_;
  const Notes& notes_;
  uint64_t row_ = 0;
  Counts counts_{};
  std::array<uint16_t, kRowsPerNote + Symbols::kAlphabet> symbols_;
};

}  // namespace

std::vector<uint64_t> context_boundaries(const Symbols& bwt, uint64_t least_rows, unsigned longest,
                                         const Job& job) {
  constexpr uint64_t kContextsAtOnce = 1024;
  const Notes notes(bwt, job);
  std::vector<uint64_t> boundaries;
  std::vector<Range> contexts = {{0, bwt.size}};
  for (unsigned length = 0; length < longest && !contexts.empty(); ++length) {
    std::vector<std::vector<Range>> longer(contexts.size() / kContextsAtOnce + 1);
    job.for_chunks("finding contexts", contexts.size(), kContextsAtOnce,
                   [&](uint64_t begin, uint64_t end) {
                     Sweep sweep(bwt, notes);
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
