// Samples at only some runs, after Cobas, Gagie and Navarro (2021).
//
// Where the positions of run ends are dense in the text, about one sample per `subsample` positions
// is stored. A row in such a region reaches a sample in fewer than that many LF steps. Phi is
// stored only for the longer intervals, which contain all the other rows.
#pragma once

#include "indexes/rlfm/run_locator.hpp"
#include "src/succinct/sparse_set.hpp"

namespace calzone {

class Subsamples {
 public:
  static constexpr bool kNeedsAllRows = true;
  static constexpr bool kNeedsMoveTable = false;

  static constexpr OptionSpec kOption = number_option("subsample", 1, uint64_t{1} << 20);

  Subsamples() = default;
  Subsamples(const SortedRows& sorted, const Build& build);

  static MemoryNeed memory_needed(const Build& build);

  void report(const TracedRows& found, Hits& hits) const;

  std::string options() const { return concat(" subsample=", reach_); }
  void fields(Fields& field);

 private:
  static constexpr uint64_t kUnknown = UINT64_MAX;

  Bitmap choose_samples(const Bitmap& ends, uint64_t size) const;
  // Returns the length up to which Phi omits intervals. Phi must include every interval longer than
  // reach_. It also includes shorter intervals, up to two per sample. This call also sets
  // is_crowded_.
  uint64_t longest_unlisted(const Bitmap& changes, uint64_t size, uint64_t samples);
  // Returns the starts of the long intervals, and sets `listed` to the starts that Phi keeps.
  Bitmap choose_intervals(const Bitmap& changes, uint64_t size, uint64_t samples, Bitmap& listed);

  class Walks;

  uint64_t walk_from(const TracedRows& found, uint64_t row) const;
  void put_seeds(const TracedRows& found, Rows rows, std::span<uint64_t> out) const;
  // Fills in the unknown positions above each known position. The last position must be known.
  void follow_chains(const TracedRows& found, uint64_t first_row, std::span<uint64_t> out) const;

  uint64_t reach_ = 0;
  // Whether most rows lie in short intervals. If so, all rows first walk towards samples together,
  // and Phi is used only afterwards.
  uint64_t is_crowded_ = 0;
  SparseSet rows_;
  Packed positions_;
  // The positions of the rows that are multiples of 2^seed_shift_. They only serve to start more
  // chains of Phi in parallel. Empty if is_crowded_ is set.
  uint64_t seed_shift_ = 0;
  Packed seeds_;
  PhiSet phi_;  // a difference of 0 stands for a stretch of short intervals
};

}  // namespace calzone
