#include "src/index/matches.hpp"

#include <deque>

#include "src/index/position_set.hpp"
#include "src/search/strands.hpp"

namespace calzone {
namespace {

// The pattern, and its complements in DNA and in RNA.
constexpr size_t kMostStrands = 3;

// The matches of several strings, by position. Strings of the other strand are alternatives: of
// their matches at one position, the nearest counts.
bool merge_strands(const Corpus& corpus, std::span<const std::string> strings, size_t first_reverse,
                   const Query& query, const VisitMatch& visit) {
  std::deque<ApproximateSearch> searches;
  std::array<std::optional<Match>, kMostStrands> heads;
  const auto advance = [&](size_t at) {
    heads[at] = searches[at].next();
    if (heads[at]) heads[at]->is_reverse = at >= first_reverse;
  };
  for (size_t at = 0; at < strings.size(); ++at) {
    searches.emplace_back(corpus, bytes_of(strings[at]), query.tolerance, query.page.end());
    advance(at);
  }
  const auto nearness = [](const Match& match) {
    return std::pair(match.distance, match.positions.end);
  };
  const auto order = [](const std::optional<Match>& match) {
    return match ? std::pair(match->positions.begin, match->positions.end)
                 : std::pair(UINT64_MAX, UINT64_MAX);
  };
  while (!strings.empty()) {
    const size_t last = strings.size() - 1;
    if (last > first_reverse && order(heads[last]).first == order(heads[last - 1]).first &&
        heads[last])
      advance(nearness(*heads[last]) < nearness(*heads[last - 1]) ? last - 1 : last);
    const auto* const next = std::ranges::min_element(heads, {}, order);
    if (!*next) break;
    if (!visit(**next)) return false;
    advance(next - heads.begin());
  }
  return true;
}

// The pattern, and then its other strands.
std::vector<std::string> strands_of(const Index& index, Bytes pattern, const Query& query) {
  check_pattern(pattern);
  std::vector<std::string> strands;
  if (query.both_strands)
    strands = other_strands(pattern, [&](char letter) { return index.holds(letter); });
  strands.emplace(strands.begin(), chars_of(pattern));
  return strands;
}

bool find_exact(const Index& index, Bytes pattern, const Query& query, const VisitMatch& visit) {
  PositionSet positions(index.length());
  StreamedHits all([&](std::span<const uint64_t> some) {
    positions.add(some);
    return true;
  });
  PagedHits hits(all, query.page);
  index.locate(pattern, hits);
  return positions.for_each([&](uint64_t position) {
    return visit({{position, position + pattern.size()}});
  });
}

}  // namespace

bool find_approximate(const Index& index, Bytes pattern, const Query& query,
                      const VisitMatch& visit) {
  const std::vector<std::string> strands = strands_of(index, pattern, query);
  return merge_strands(index.corpus(), std::span(strands).first(1), 1, query, visit) &&
         merge_strands(index.corpus(), std::span(strands).subspan(1), 0, query, visit);
}

bool find_regex(const Index& index, Bytes expression, const Query& query, const VisitMatch& visit) {
  const Regex regex(chars_of(expression), query.syntax);
  bool goes_on = true;
  RegexSearch(index.corpus(), regex, query.threads, query.page.end())
      .for_each_match(query.every_pair,
                      [&](Range positions) { return goes_on = visit({positions}); });
  return goes_on;
}

bool find_sorted(const Index& index, Bytes pattern, const Query& query, const VisitMatch& visit) {
  if (query.kind == Query::kExact) return find_exact(index, pattern, query, visit);
  std::vector<Range> pairs;
  uint64_t seen = 0;
  bool goes_on = true;
  const auto take = [&](const Match& match) {
    if (seen >= query.page.skip && seen < query.page.end()) {
      if (query.every_pair) {
        pairs.push_back(match.positions);
      } else {
        goes_on = visit(match);
      }
    }
    return goes_on && ++seen < query.page.end();
  };
  if (query.kind == Query::kRegex) {
    find_regex(index, pattern, query, take);
  } else {
    merge_strands(index.corpus(), strands_of(index, pattern, query), 1, query, take);
  }
  std::ranges::sort(pairs, {}, [](Range pair) { return std::pair(pair.begin, pair.end); });
  return goes_on && std::ranges::all_of(pairs, [&](Range pair) { return visit({pair}); });
}

void find_lines(const Index& index, Bytes expression, const Query& query,
                const GrepSettings& settings, const ReceiveLine& receive) {
  const Regex regex(chars_of(expression), query.syntax);
  const bool is_one_document = index.documents().size() <= 1;
  RegexSearch search(index.corpus(), regex, query.threads,
                     is_one_document ? settings.most_lines : UINT64_MAX);
  grep(index.corpus(), search, settings, receive);
}

}  // namespace calzone
