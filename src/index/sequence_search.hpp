// The matches of reads and of other patterns of bases, in all shards, with the rules of selection.
#pragma once

#include "src/genome/bases.hpp"
#include "src/index/matches.hpp"

namespace calzone {

// Whether find_sequences is the way to answer the query for these patterns.
bool is_sequence_search(const Index& index, const Batch& batch, const Query& query);

// The matches of some patterns in a row.
struct SequenceMatches {
  size_t first = 0;  // of the patterns
  std::vector<Match> matches;
  std::vector<size_t> ends;  // of each pattern's matches, which ascend by position

  std::span<const Match> of(size_t at) const {
    return std::span(matches).first(ends[at]).subspan(at == 0 ? 0 : ends[at - 1]);
  }
};

// prepare(matches) runs on any thread, and gives a function that is then run in order on the
// calling thread, and that gives false to stop. It keeps `done` at the patterns that are finished.
using PrepareMatches = std::function<std::function<bool()>(SequenceMatches matches)>;
void find_sequences(const Index& index, const Batch& batch, const Query& query,
                    const PrepareMatches& prepare, size_t& done);

// Warns if the index is of FASTA, and a plain pattern will miss what it was probably meant to find.
void warn_of_plain_patterns(const Index& index, const Batch& batch, const Query& query);

}  // namespace calzone
