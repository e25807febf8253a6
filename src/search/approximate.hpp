// Matches with a few mismatches or edits.
//
// Cut into one more piece than there are errors, a pattern has a piece that matches exactly. A
// piece with many occurrences is first extended through the index, with errors, until few are left.
// The text around those is then compared with the pattern.
#pragma once

#include "src/search/band.hpp"
#include "src/search/corpus.hpp"

namespace calzone {

// False to stop.
using ApproximateMatch = std::function<bool(Range positions, unsigned distance)>;

// Each position at which a match starts, once and in ascending order, with its least distance and
// the shortest match that has it. False if it was stopped.
bool find_approximate(const Corpus& corpus, Bytes pattern, Tolerance tolerance,
                      const ApproximateMatch& visit);

// Of DNA or RNA in IUPAC letters. Any other byte is an error.
std::string reverse_complement(Bytes sequence);

}  // namespace calzone
