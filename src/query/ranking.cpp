#include "src/query/ranking.hpp"

#include <map>

namespace calzone {
namespace {

// Drops each match that overlaps a better one on its strand.
void keep_loci(std::vector<Match>& matches) {
  std::ranges::sort(matches, is_better);
  // From the end of each kept match to its start.
  std::array<std::map<uint64_t, uint64_t>, 2> taken;
  std::erase_if(matches, [&](const Match& match) {
    auto& own = taken[match.is_reverse ? 1 : 0];
    const auto next = own.upper_bound(match.positions.begin);
    if (next != own.end() && next->second < match.positions.end) return true;
    own.emplace_hint(next, match.positions.end, match.positions.begin);
    return false;
  });
}

// Several motifs may each give a match at one start.
void keep_best_of_each_start(std::vector<Match>& matches) {
  const auto start = [](const Match& match) {
    return std::pair(match.positions.begin, match.is_reverse);
  };
  std::ranges::sort(matches, [&](const Match& one, const Match& other) {
    return start(one) != start(other) ? start(one) < start(other) : is_better(one, other);
  });
  const auto is_same = [&](const Match& one, const Match& other) {
    return start(one) == start(other);
  };
  matches.erase(std::unique(matches.begin(), matches.end(), is_same), matches.end());
}

}  // namespace

bool is_better(const Match& one, const Match& other) {
  const auto order = [](const Match& match) {
    return std::tuple(match.distance, match.gaps, match.positions.begin, match.positions.end,
                      match.is_reverse);
  };
  return order(one) < order(other);
}

bool has_one_best(std::span<const Match> matches) {
  if (matches.size() <= 1) return !matches.empty();
  const Match& best = *std::ranges::min_element(matches, is_better);
  return std::ranges::none_of(matches, [&](const Match& match) {
    const auto [low, high] = std::minmax(match.positions.begin, best.positions.begin);
    const bool is_same_place = match.gaps > 0 && match.is_reverse == best.is_reverse &&
                               high - low <= 2 * uint64_t{best.distance};
    return &match != &best && match.distance == best.distance && !is_same_place;
  });
}

void select_matches(std::vector<Match>& matches, const SequenceRules& rules) {
  if (matches.empty()) return;
  if (rules.motifs_before.size() > 1 || rules.motifs_after.size() > 1)
    keep_best_of_each_start(matches);
  if (rules.keeps_best || rules.keeps_unique) {
    const unsigned least = std::ranges::min(matches, {}, &Match::distance).distance;
    std::erase_if(matches, [&](const Match& match) { return match.distance > least; });
  }
  if (rules.keeps_loci) keep_loci(matches);
  if (rules.keeps_unique) {
    const Match best = std::ranges::min(matches, is_better);
    matches.assign(has_one_best(matches) ? 1 : 0, best);
  }
  sort_matches(matches);
}

}  // namespace calzone
