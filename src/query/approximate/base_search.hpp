// Finds the matches of reads and other patterns of bases in all shards. It follows search schemes
// where a shard allows them, and uses seeds otherwise.
#pragma once

#include "src/query/query.hpp"

namespace calzone {

// Whether the query should be answered by find_bases.
bool are_bases(const Index& index, const Batch& batch, const Query& query);

// Calls `visit` with each pattern's matches in turn, until it returns false. A pattern gets at
// least its first `most` matches, in an order that depends only on the pattern unless `most` is
// UINT64_MAX. An invalid pattern fails when its turn comes.
bool find_bases(const Index& index, const Batch& batch, const Query& query, uint64_t most,
                const std::function<bool(std::vector<Match>& matches)>& visit);

// Warns about patterns that are read in a way that their author may not expect.
void warn_of_letters(const Index& index, const Batch& batch, const Query& query);

}  // namespace calzone
