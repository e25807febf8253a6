// The one path of a query: find, choose, locate, convert and deliver. It cuts a batch into groups
// of patterns, runs them on many threads, and delivers their matches in order. Exact, approximate
// and regular search differ only in the first stage.
#pragma once

#include "src/base/thread_pool.hpp"
#include "src/query/query.hpp"

namespace calzone {

// The last stage. It receives the matches of one group of patterns, on any thread, and hands them
// to the calling thread through the group's Turn. Each function returns false to stop.
class MatchSink {
 public:
  // A group hands over its results after about this many matches.
  static constexpr uint64_t kMostHeld = 32 * kKiB;

  virtual ~MatchSink() = default;

  virtual bool add(const Match& match) = 0;
  // For `has_one_best`, see choose_ranked.
  virtual bool end_pattern(bool has_one_best) = 0;
  // Hands over what it holds.
  virtual bool flush() = 0;
};

// `first` is the number of the group's first pattern.
using MakeSink = std::function<std::unique_ptr<MatchSink>(size_t first, Turn& turn)>;

// The patterns must be spelled. If a pattern fails, the results of the earlier ones are delivered.
void search_batch(const Index& index, const Batch& batch, const Query& query,
                  const MakeSink& make_sink);

}  // namespace calzone
