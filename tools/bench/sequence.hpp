// Random accesses, ranks and selects on a sequence. It is a template, so that a peer's calls are
// inlined.
#pragma once

#include <array>

#include "tools/bench/subject.hpp"
#include "tools/common/random.hpp"

namespace calzone::bench {

// Each pattern is the symbol of one query. rank(symbol, position) counts the symbol before the
// position, and select(symbol, rank) finds the occurrence that has `rank` others before it.
template <class Access, class Rank, class Select>
void run_on_sequence(const Work& work, Outcome& outcome, uint64_t length, Access access, Rank rank,
                     Select select) {
  const bool is_select = work.query == "select";
  if (!is_select && work.query != "rank" && work.query != "access") fail_lacking(work.query);
  tools::Random random(work.starts[0]);
  std::array<uint64_t, 256> bounds{};
  std::vector<std::pair<uint8_t, uint64_t>> queries;
  for (const std::string& pattern : work.patterns) {
    const uint8_t symbol = pattern[0];
    if (bounds[symbol] == 0) bounds[symbol] = is_select ? rank(symbol, length) : length;
    queries.emplace_back(symbol, random.below(bounds[symbol]));
  }
  outcome.watch = {};
  uint64_t sum = 0;
  if (work.query == "access") {
    for (const auto& [symbol, position] : queries) sum += access(position);
  } else if (!is_select) {
    for (const auto& [symbol, position] : queries) sum += rank(symbol, position);
  } else {
    for (const auto& [symbol, earlier] : queries) sum += select(symbol, earlier);
  }
  outcome.add(sum);
}

}  // namespace calzone::bench
