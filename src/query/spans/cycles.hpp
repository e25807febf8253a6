// Skips the cycles of a search for stretches.
//
// The search is in one state whenever it has just failed to extend the same string with the same
// byte. If it reaches a state again, and the query goes on as it did the first time, then so does
// the search.
#pragma once

#include <cstring>
#include <unordered_map>

#include "src/query/spans/stretches.hpp"

namespace calzone {

class CycleSkipper {
 public:
  // Call it for each stretch that the search finds.
  void note(const Stretch& stretch) {
    if (memory_ != nullptr) memory_->stretches.push_back(stretch);
  }

  // `matched` is a string of the query that occurs, but not with the byte before it. Passes the
  // stretches of the cycles that follow to `take`, as long as they may start before `limit`, which
  // `take` may raise. Returns how far the state has moved.
  template <class Take>
  uint64_t skip(Bytes query, Range matched, const uint64_t& limit, Take take) {
    constexpr uint64_t kShortest = 16;
    // Otherwise the search advances fast enough.
    const uint64_t advance = matched.end - std::exchange(last_end_, matched.end);
    return matched.size() < std::max(kShortest, 4 * advance) || ++slow_states_ < kFewSlowStates
               ? 0
               : skip_from_slow_state(query, matched, limit, take);
  }

 private:
  // An ordinary read has fewer, and so needs no memory.
  static constexpr uint64_t kFewSlowStates = 8;

  template <class Take>
  [[gnu::noinline]] uint64_t skip_from_slow_state(Bytes query, Range matched, const uint64_t& limit,
                                                  Take take) {
    if (memory_ == nullptr) memory_ = std::make_unique<Memory>();
    std::vector<Stretch>& stretches = memory_->stretches;
    const std::string_view state = chars_of(query.subspan(matched.begin - 1, matched.size() + 1));
    Visit& visit = memory_->visits[std::hash<std::string_view>()(state)];
    const uint64_t period = matched.end - visit.matched.end;
    const auto repeats = [&](uint64_t offset, uint64_t size) {
      return size <= query.size() - offset &&
             std::memcmp(&query[offset], &query[offset - period], size) == 0;
    };
    uint64_t shift = 0;
    if (visit.matched.size() == matched.size() && repeats(matched.begin - 1, state.size())) {
      const size_t end = stretches.size();
      while (matched.begin + shift < limit && repeats(matched.end + shift, period)) {
        shift += period;
        for (size_t at = visit.stretches; at < end; ++at) {
          const Stretch one = stretches[at];
          stretches.push_back(
              {one.query, {one.offsets.begin + shift, one.offsets.end + shift}, one.shift + shift});
          take(stretches.back());
        }
      }
    }
    visit = {{matched.begin + shift, last_end_ += shift}, stretches.size()};
    return shift;
  }

  struct Visit {
    Range matched;
    size_t stretches = 0;  // found before it
  };

  struct Memory {
    std::unordered_map<size_t, Visit> visits;  // the last of each state, by its hash
    std::vector<Stretch> stretches;
  };

  uint64_t last_end_ = 0;
  uint64_t slow_states_ = 0;
  std::unique_ptr<Memory> memory_;
};

}  // namespace calzone
