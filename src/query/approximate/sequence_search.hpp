// Searches all shards for reads and other patterns of bases, and applies the options best, unique
// and loci.
#pragma once

#include "src/query/approximate/bases.hpp"
#include "src/query/matches.hpp"

namespace calzone {

// Whether this query should be answered by find_sequences.
bool is_sequence_search(const Index& index, const Batch& batch, const Query& query);

// The matches of a range of consecutive patterns.
struct SequenceMatches {
  size_t first = 0;  // the number of the first pattern
  std::vector<Match> matches;
  std::vector<size_t> ends;              // of each pattern's matches, which ascend by position
  std::vector<bool> have_one_best = {};  // with SequenceRules::needs_best

  std::span<const Match> of(size_t at) const {
    return std::span(matches).first(ends[at]).subspan(at == 0 ? 0 : ends[at - 1]);
  }
};

// prepare(matches) runs on any thread, and returns a function. Those functions run in order on the
// calling thread, and return false to stop. find_sequences sets `done` to the number of finished
// patterns.
using PrepareMatches = std::function<std::function<bool()>(SequenceMatches matches)>;
void find_sequences(const Index& index, const Batch& batch, const Query& query,
                    const PrepareMatches& prepare, size_t& done);

// For an index of FASTA, warns about IUPAC codes that are not expanded.
void warn_of_plain_patterns(const Index& index, const Batch& batch, const Query& query);

}  // namespace calzone
