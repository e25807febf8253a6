// Samples at only some runs, after Cobas, Gagie and Navarro (2021).
//
// Where the ends of runs crowd in the text, about one in `subsample` positions is kept. A row there
// reaches one in fewer than that many steps back. Phi is kept only for the longer intervals, which
// hold all the other rows.
#pragma once

#include "indexes/rlfm/run_locator.hpp"
#include "src/succinct/sparse_set.hpp"

namespace calzone {

class Subsamples {
 public:
  static constexpr OptionSpec kOption = number_option("subsample", 1, uint64_t{1} << 20);

  Subsamples() = default;
  Subsamples(const SortedRows& sorted, const Build& build);

  static MemoryNeed need(const Build& build);

  void report(const FoundRows& found, Hits& hits) const;

  std::string options() const { return concat(" subsample=", reach_); }
  void fields(Fields& field);

 private:
  static constexpr uint64_t kUnknown = UINT64_MAX;

  Bitmap choose_samples(const Bitmap& ends, uint64_t size) const;
  // Phi must have the intervals that are longer than the reach. It takes shorter ones too, up to
  // two for each sample. This also sets is_crowded_.
  uint64_t longest_unlisted(const Bitmap& changes, uint64_t size, uint64_t samples);
  // Gives the starts of the long intervals, and sets `listed` to the starts that Phi keeps.
  Bitmap choose_intervals(const Bitmap& changes, uint64_t size, uint64_t samples, Bitmap& listed);

  class Walks;

  uint64_t walk_from(const FoundRows& found, uint64_t row) const;
  void put_seeds(const FoundRows& found, Rows rows, std::span<uint64_t> out) const;
  // Fills the gaps above the positions that are known, the last among them.
  void follow_chains(const FoundRows& found, uint64_t first_row, std::span<uint64_t> out) const;

  uint64_t reach_ = 0;
  // Whether most rows lie in short intervals. Then all walk at once, before Phi is asked.
  uint64_t is_crowded_ = 0;
  SparseSet rows_;
  Packed positions_;
  // Unless it is crowded, the positions of the rows that are multiples of 2^seed_shift_. They only
  // start more chains.
  uint64_t seed_shift_ = 0;
  Packed seeds_;
  PhiSet phi_;  // a difference of 0 stands for a stretch of short intervals
};

}  // namespace calzone
