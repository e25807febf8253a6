// Searching for many patterns on many threads, with the results in the order of the patterns.
#pragma once

#include <calzone_batch.h>

#include "src/query/matches.hpp"

namespace calzone {

// Turns a match into a hit by finding its document. It is fastest for ascending positions.
class HitMaker {
 public:
  explicit HitMaker(const Index& index) : index_(index) {}

  calzone_hit operator()(size_t pattern, const Match& match);

 private:
  const Index& index_;
  uint64_t document_ = 0;
  Range positions_;
};

// Returns false to stop.
using ReceiveHit = std::function<bool(const calzone_hit& hit)>;

// Both functions set `done` to the number of finished patterns, even if they throw.
void locate_many(const Index& index, const Batch& given, const Query& query,
                 const ReceiveHit& receive, size_t& done);
void count_many(const Index& index, const Batch& batch, const Query& query,
                std::span<uint64_t> counts, size_t& done);

// See calzone_tally_many.
void tally_many(const Index& index, const Batch& batch, const Query& query, bool by_file,
                const std::function<bool(const calzone_tally&)>& receive, size_t& done);

}  // namespace calzone
