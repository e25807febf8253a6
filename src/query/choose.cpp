#include "src/query/choose.hpp"

#include <map>

namespace calzone {
namespace {

// Drops each match that overlaps a better one on its strand, and returns the others in order.
std::span<Match> best_of_overlapping(std::span<Match> matches) {
  std::ranges::sort(matches, is_better);
  // From the end of each kept match to its start.
  std::array<std::map<uint64_t, uint64_t>, 2> taken;
  size_t kept = 0;
  for (const Match& match : matches) {
    auto& own = taken[match.is_reverse ? 1 : 0];
    const auto next = own.upper_bound(match.positions.begin);
    if (next != own.end() && next->second < match.positions.end) continue;
    own.emplace_hint(next, match.positions.end, match.positions.begin);
    matches[kept++] = match;
  }
  sort_matches(matches.first(kept));
  return matches.first(kept);
}

void keep_loci(std::vector<Match>& matches) {
  sort_matches(matches);
  size_t kept = 0;
  for (size_t first = 0, end = 0; first < matches.size(); first = end) {
    for (uint64_t reach = matches[end++].positions.end;
         end < matches.size() && matches[end].positions.begin < reach; ++end)
      reach = std::max(reach, matches[end].positions.end);
    const auto chain = std::span(matches).subspan(first, end - first);
    for (const Match& match : chain.size() == 1 ? chain : best_of_overlapping(chain))
      matches[kept++] = match;
  }
  matches.resize(kept);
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

// Whether no other place matches as well as the best. Another alignment of the same place, with a
// gap, does not count.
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

// Applies the rules, and sorts the matches by position. Returns whether the best is the only one as
// good, among the overlapping matches too.
bool select_matches(std::vector<Match>& matches, const SequenceRules& rules) {
  if (rules.motifs_before.size() > 1 || rules.motifs_after.size() > 1)
    keep_best_of_each_start(matches);
  if (rules.keeps_best || rules.keeps_unique) {
    const unsigned least = std::ranges::min(matches, {}, &Match::distance).distance;
    std::erase_if(matches, [&](const Match& match) { return match.distance > least; });
  }
  const bool is_alone = rules.needs_best && has_one_best(matches);
  if (rules.keeps_loci) keep_loci(matches);
  if (rules.keeps_unique) {
    const Match best = std::ranges::min(matches, is_better);
    matches.assign(has_one_best(matches) ? 1 : 0, best);
  }
  sort_matches(matches);
  return is_alone;
}

// Whether a page can be cut from the matches in the order in which they are found.
bool stops_early(const Query& query) {
  const SequenceRules& rules = query.sequence;
  return !query.page.is_whole() && !rules.selects() && rules.motifs_before.size() <= 1 &&
         rules.motifs_after.size() <= 1 && !(rules.needs_best && query.tolerance.errors > 0);
}

}  // namespace

// The matches of each strand often come in order.
void sort_matches(std::span<Match> matches) {
  const auto order = [](const Match& one) {
    return std::tuple(one.positions.begin, one.positions.end, one.is_reverse);
  };
  const auto second = std::ranges::is_sorted_until(matches, {}, order);
  if (std::ranges::is_sorted(second, matches.end(), {}, order)) {
    std::ranges::inplace_merge(matches, second, {}, order);
  } else {
    std::ranges::sort(matches, {}, order);
  }
}

bool is_better(const Match& one, const Match& other) {
  const auto order = [](const Match& match) {
    return std::tuple(match.distance, match.gaps, match.positions.begin, match.positions.end,
                      match.is_reverse);
  };
  return order(one) < order(other);
}

void Reservoir::add(const Match& match) {
  if (++seen_ <= size_) {
    kept_.push_back(match);
  } else if (const uint64_t place = draws_.below(seen_); place < size_) {
    kept_[place] = match;
  }
}

std::vector<Match> Reservoir::finish() && {
  sort_matches(kept_);
  return std::move(kept_);
}

// A second exact match shows that none is the best.
uint64_t matches_to_rank(const Query& query) {
  if (!stops_early(query)) return UINT64_MAX;
  return std::clamp<uint64_t>(query.page.end(), query.sequence.needs_best ? 2 : 0, UINT64_MAX - 1);
}

bool choose_ranked(std::vector<Match>& matches, const Query& query) {
  if (matches.empty()) return false;
  const bool has_all = !stops_early(query);
  const bool is_alone = has_all ? select_matches(matches, query.sequence) : has_one_best(matches);
  bool is_best = query.sequence.needs_best && query.page.skip == 0 && is_alone;
  if (query.sample_size > 0 && query.sample_size < matches.size()) {
    const Match best = std::ranges::min(matches, is_better);
    Reservoir sample(query.sample_size, query.seed);
    for (const Match& match : matches) sample.add(match);
    matches = std::move(sample).finish();
    is_best = is_best && !is_better(best, std::ranges::min(matches, is_better));
  }
  const Range page = HitPage(query.page).cut({0, matches.size()});
  if (has_all && page.size() == matches.size()) return is_best;
  if (has_all) std::ranges::sort(matches, is_better);
  matches.resize(page.end);
  matches.erase(matches.begin(), matches.begin() + static_cast<ptrdiff_t>(page.begin));
  sort_matches(matches);
  return is_best;
}

}  // namespace calzone
