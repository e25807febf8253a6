#include "src/query/sampling.hpp"

#include <random>
#include <unordered_set>

#include "src/base/cancel.hpp"
#include "src/engine/stepper.hpp"

namespace calzone {
namespace {

// The standard distributions are avoided, since libraries implement them differently.
uint64_t draw_below(std::mt19937_64& random, uint64_t end) {
  return static_cast<uint64_t>(static_cast<unsigned __int128>(random()) * end >> 64);
}

// Draws random rows and locates only those. Returns nothing if that is unsupported or not faster.
std::optional<std::vector<Match>> draw_rows(const Index& index, Bytes pattern, uint64_t size,
                                            std::mt19937_64& random) {
  constexpr uint64_t kLeastGain = 16;
  std::vector<uint64_t> ends;
  uint64_t total = 0;
  for (const Member& member : index.members()) {
    const Stepper* const bwt = member.corpus().engine().stepper();
    if (bwt == nullptr || bwt->samples() == nullptr || member.corpus().may_span(pattern))
      return std::nullopt;
    member.corpus().require_locating();
    ends.push_back(total += member.corpus().count(pattern));
  }
  if (index.count(pattern) / kLeastGain < size) return std::nullopt;
  std::vector<Match> found;
  // A row in a removed document is discarded, and another row is drawn.
  for (std::unordered_set<uint64_t> drawn; found.size() < size && drawn.size() < total;) {
    check_cancelled();
    const uint64_t row = draw_below(random, total);
    if (!drawn.insert(row).second) continue;
    const size_t at = std::ranges::upper_bound(ends, row) - ends.begin();
    uint64_t own = 0;
    CappedHits one({&own, 1});
    PagedHits page(one, {row - (at == 0 ? 0 : ends[at - 1]), 1});
    index.members()[at].corpus().locate(pattern, page, 1);
    if (const auto position = index.members()[at].position_of(own))
      found.push_back({{*position, *position + pattern.size()}});
  }
  return found;
}

}  // namespace

std::vector<Match> sample_matches(const Index& index, Bytes pattern, const Query& query) {
  check_pattern(pattern);
  std::mt19937_64 random(query.seed);
  auto found = query.kind == Query::kExact ? draw_rows(index, pattern, query.sample_size, random)
                                           : std::nullopt;
  if (!found) {
    // Reservoir sampling (Vitter, 1985).
    std::vector<Match>& kept = found.emplace();
    Query all = query;
    all.sample_size = 0;
    all.most_held = UINT64_MAX;
    uint64_t seen = 0;
    find_sorted(index, pattern, all, [&](const Match& match) {
      if (++seen <= query.sample_size) {
        kept.push_back(match);
      } else if (const uint64_t place = draw_below(random, seen); place < kept.size()) {
        kept[place] = match;
      }
      return true;
    });
  }
  sort_matches(*found);
  return *found;
}

}  // namespace calzone
