// Finds and locates exact occurrences. Each pattern is searched for once in each shard. Pages,
// samples and threads then take their shares of its rows.
#pragma once

#include "src/query/query.hpp"

namespace calzone {

class Occurrences {
 public:
  // The patterns must be valid. Several patterns are searched for together, at once. A single
  // pattern is searched for in each shard when that is reached.
  Occurrences(const Index& index, const Batch& patterns);

  // Passes the positions of one pattern to `hits`. `threads` may grow meanwhile.
  void locate(size_t pattern, Hits& hits, const unsigned& threads) const;

  // Locates a page of each pattern from `first` on, with their walks interleaved, up to `most`
  // positions in all. Calls `visit` with each pattern's positions until it returns false. Returns
  // the number of patterns, which is 0 if the first must be located alone.
  size_t locate_together(size_t first, HitPage page, uint64_t most,
                         const std::function<bool(std::span<uint64_t>)>& visit) const;

  // Draws a sample of one pattern's rows, and locates only those. Returns nothing if the pattern
  // has no rows, or so few that all may as well be located.
  std::optional<std::vector<Match>> draw(size_t pattern, uint64_t size, uint64_t seed,
                                         unsigned threads);

 private:
  void find_rows();
  void rehearse(size_t pattern, HitPage page) const;
  bool has_rows(size_t pattern) const;
  Range rows_of(size_t pattern, size_t member) const {
    return rows_[member * patterns_.size() + pattern];
  }

  const Index& index_;
  Batch patterns_;
  std::vector<Range> rows_;
};

// Occurrences::locate for a single pattern, which is checked.
void locate_exact(const Index& index, Bytes pattern, Hits& hits, const unsigned& threads);

// Calls visit(index of the seed, positions), possibly several times per seed, for all positions in
// one shard. Occurrences that span documents are included.
void locate_seeds(const Corpus& corpus, std::span<const std::string> seeds, unsigned threads,
                  const std::function<void(size_t, std::span<const uint64_t>)>& visit);

}  // namespace calzone
