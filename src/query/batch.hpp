// Delivers the matches of a batch as hits, counts or tallies, in the order of the patterns.
#pragma once

#include <calzone_batch.h>

#include "src/query/query.hpp"

namespace calzone {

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
