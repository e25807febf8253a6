// The second stage of a query. It chooses among one pattern's matches: a page, a sample, or the
// best. Where there are rows, exact search cuts its page or draws its sample from them, before
// locating.
#pragma once

#include <random>

#include "src/query/query.hpp"

namespace calzone {

// Sorts matches by start, then by end, and then with the forward strand first.
void sort_matches(std::span<Match> matches);

// Orders matches by distance, then by gaps, and then by position.
bool is_better(const Match& one, const Match& other);

// The standard distributions are avoided, since libraries implement them differently.
class Draws {
 public:
  explicit Draws(uint64_t seed) : random_(seed) {}

  uint64_t below(uint64_t end) {
    return static_cast<uint64_t>(static_cast<__uint128_t>(random_()) * end >> 64);
  }

 private:
  std::mt19937_64 random_;
};

// A uniform sample of matches that arrive one by one (Vitter, 1985).
class Reservoir {
 public:
  Reservoir(uint64_t size, uint64_t seed) : size_(size), draws_(seed) {}

  void add(const Match& match);
  // Returns the sample by ascending position.
  std::vector<Match> finish() &&;

 private:
  uint64_t size_;
  Draws draws_;
  uint64_t seen_ = 0;
  std::vector<Match> kept_;
};

// Returns how many matches choose_ranked needs, in the order in which they are found. It is
// UINT64_MAX only if their order does not matter.
uint64_t matches_to_rank(const Query& query);

// Applies the rules for sequences, and then takes the page or the sample. The result is sorted by
// position. With SequenceRules::needs_best, returns whether it has a match that no other place
// equals.
bool choose_ranked(std::vector<Match>& matches, const Query& query);

}  // namespace calzone
