// Suffix sorting by induction (SA-IS: Nong, Zhang and Chan, 2009), in linear time, on all threads.
#pragma once

#include <span>

#include "src/base/job.hpp"
#include "src/sort/entries.hpp"
#include "util/bytes.hpp"

namespace calzone {

constexpr const char* kSortingStage = "sorting suffixes";

struct SortRequest {
  // A row whose position is no multiple of this may hold the byte before its suffix instead, plus
  // the text's length plus 1. At 0 no position is asked for.
  uint64_t kept_rate = 1;
  // A rare text takes up to two more bytes for each of its own. This has the sort fail instead.
  bool may_give_up = false;
  // The tests lower these, to take on a short text the paths of a long one.
  uint64_t grain = 16384;
  bool may_use_spare_bit = true;
};

// The longest text that entries of 32 bits serve. Those of 40 serve up to half their range.
constexpr uint64_t kLongestNarrowText = (uint64_t{1} << 32) - 257;

// Fills a row for each position of the text. Gives false if it gave up.
bool induced_sort(Bytes text, std::span<uint32_t> rows, const SortRequest& request, const Job& job);
bool induced_sort(Bytes text, std::span<Uint40> rows, const SortRequest& request, const Job& job);

}  // namespace calzone
