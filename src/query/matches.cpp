#include "src/query/matches.hpp"

#include <deque>

#include "src/base/cancel.hpp"
#include "src/base/in_order.hpp"
#include "src/query/position_set.hpp"
#include "src/query/regex/record_grep.hpp"
#include "src/query/sampling.hpp"
#include "src/query/strands.hpp"

namespace calzone {
namespace {

// The pattern, and its complements in DNA and in RNA.
constexpr size_t kMostStrands = 3;

// Visits the matches of several strings by ascending position. The strings from `first_reverse` on
// are alternative reverse complements. Of their matches at one position, only the one with the
// least distance is reported.
bool merge_strands(const Corpus& corpus, std::span<const std::string> strings, size_t first_reverse,
                   const Query& query, const VisitMatch& visit) {
  std::deque<ApproximateSearch> searches;
  std::array<std::optional<Match>, kMostStrands> heads;
  const auto advance = [&](size_t at) {
    heads[at] = searches[at].next();
    if (heads[at]) heads[at]->is_reverse = at >= first_reverse;
  };
  for (size_t at = 0; at < strings.size(); ++at) {
    searches.emplace_back(corpus, bytes_of(strings[at]), query.tolerance, query.page.end(),
                          query.threads);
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

// Returns a visitor that converts a member's local matches to index positions.
VisitMatch placed(const Member& member, const VisitMatch& visit) {
  return [&](Match match) {
    const std::optional<uint64_t> from = member.position_of(match.positions.begin);
    if (from) match.positions = {*from, *from + match.positions.size()};
    return !from || visit(match);
  };
}

bool find_strands(const Index& index, std::span<const std::string> strings, size_t first_reverse,
                  const Query& query, const VisitMatch& visit) {
  return std::ranges::all_of(index.members(), [&](const Member& member) {
    check_cancelled();
    return merge_strands(member.corpus(), strings, first_reverse, query, placed(member, visit));
  });
}

// Calls run(member, search) for each member in order, until `run` returns false. Other threads plan
// the searches of later members meanwhile.
bool for_each_regex_search(const Index& index, Bytes expression, const Query& query, uint64_t most,
                           const std::function<bool(const Member&, RegexSearch&)>& run,
                           const std::function<bool(const Member&)>& is_wanted = nullptr) {
  const Expression parsed(chars_of(expression), query.syntax);
  index.require_text("search for an expression");
  const std::span<const Member> members = index.members();
  return map_in_order(
      members.size(), query.threads,
      [&](size_t at) {
        return query.syntax.inverted || (is_wanted && !is_wanted(members[at]))
                   ? std::nullopt
                   : required_strings(members[at].corpus(), parsed);
      },
      [&](size_t at, std::optional<RequiredStrings> required) {
        if (is_wanted && !is_wanted(members[at])) return true;
        RegexSearch search(members[at].corpus(), parsed, std::move(required), query.threads, most);
        return run(members[at], search);
      });
}

// Returns the pattern, followed by its reverse complements if the query asks for both strands.
std::vector<std::string> strands_of(const Index& index, Bytes pattern, const Query& query) {
  check_pattern(pattern);
  index.require_text("search approximately");
  check_approximate(pattern, query);
  std::vector<std::string> strands;
  if (query.both_strands)
    strands = other_strands(pattern, [&](char letter) { return index.holds(letter); });
  strands.emplace(strands.begin(), chars_of(pattern));
  return strands;
}

bool find_exact(const Index& index, Bytes pattern, const Query& query, const VisitMatch& visit) {
  PositionSet positions(index.length());
  uint64_t held = 0;
  StreamedHits all(
      [&](std::span<const uint64_t> some) {
        positions.add(some);
        return (held += some.size()) <= query.most_held;
      },
      query.threads);
  PagedHits hits(all, query.page);
  index.locate(pattern, hits, query.threads);
  return held <= query.most_held && positions.for_each([&](uint64_t position) {
    return visit({{position, position + pattern.size()}});
  });
}

// Returns the member's local positions from its first chosen document to the separator of its last.
Range chosen_positions(const Member& member, const std::vector<bool>& is_chosen) {
  if (is_chosen.empty()) return {0, UINT64_MAX};
  Range hull;
  const uint64_t documents =
      std::max(member.entry().numbering.size(), member.corpus().documents().size());
  for (uint64_t own = 0; own < documents; ++own) {
    if (member.number_of(own) >= is_chosen.size()) fail_damaged();
    if (is_chosen[member.number_of(own)])
      hull = {hull.empty() ? member.positions(own).begin : hull.begin,
              member.positions(own).end + 1};
  }
  return hull;
}

}  // namespace

void sort_matches(std::span<Match> matches) {
  std::ranges::sort(matches, {}, [](const Match& one) {
    return std::tuple(one.positions.begin, one.positions.end, one.is_reverse);
  });
}

void check_plain_pattern(Bytes pattern, const Query& query) {
  if (!query.is_plain) return;
  check_pattern(pattern);
  if (std::ranges::count(pattern, '\n') > 0)
    fail(CALZONE_ERROR_ARGUMENT, "a case-insensitive pattern cannot contain a newline");
}

void check_approximate(Bytes pattern, const Query& query) {
  check_pattern(pattern);
  if (pattern.size() <= query.tolerance.errors) {
    fail(CALZONE_ERROR_ARGUMENT, "a pattern of ", pattern.size(), " bytes with ",
         query.tolerance.errors, " errors would match everywhere");
  }
}

bool find_approximate(const Index& index, Bytes pattern, const Query& query,
                      const VisitMatch& visit) {
  const std::vector<std::string> strands = strands_of(index, pattern, query);
  return find_strands(index, std::span(strands).first(1), 1, query, visit) &&
         find_strands(index, std::span(strands).subspan(1), 0, query, visit);
}

bool find_regex(const Index& index, Bytes expression, const Query& query, const VisitMatch& visit) {
  return for_each_regex_search(
      index, expression, query, query.page.end(), [&](const Member& member, RegexSearch& search) {
        bool goes_on = true;
        const VisitMatch own = placed(member, visit);
        search.for_each_match(query.every_pair,
                              [&](Range positions) { return goes_on = own({positions}); });
        return goes_on;
      });
}

bool find_sorted(const Index& index, Bytes pattern, const Query& query, const VisitMatch& visit) {
  if (query.sample_size > 0)
    return std::ranges::all_of(sample_matches(index, pattern, query), std::cref(visit));
  if (query.kind == Query::kExact) return find_exact(index, pattern, query, visit);
  check_plain_pattern(pattern, query);
  std::vector<Range> pairs;
  uint64_t seen = 0;
  bool goes_on = true;
  const auto take = [&](const Match& match) {
    if (seen >= query.page.skip && seen < query.page.end()) {
      if (query.every_pair) {
        pairs.push_back(match.positions);
        goes_on = pairs.size() <= query.most_held;
      } else {
        goes_on = visit(match);
      }
    }
    return goes_on && ++seen < query.page.end();
  };
  if (query.kind == Query::kRegex) {
    find_regex(index, pattern, query, take);
  } else {
    find_strands(index, strands_of(index, pattern, query), 1, query, take);
  }
  std::ranges::sort(pairs, {}, [](Range pair) { return std::pair(pair.begin, pair.end); });
  return goes_on && std::ranges::all_of(pairs, [&](Range pair) { return visit({pair}); });
}

void find_lines(const Index& index, Bytes expression, const Query& query,
                const GrepSettings& settings, const std::vector<bool>& is_chosen,
                const ReceiveLine& receive) {
  if (query.syntax.swaps_line_end)
    return grep_records(index, {chars_of(expression), query.syntax}, settings, is_chosen,
                        query.threads, receive);
  const uint64_t most = index.documents().size() <= 1 ? settings.most_lines : UINT64_MAX;
  std::vector<calzone_match> matches;
  for_each_regex_search(
      index, expression, query, most,
      [&](const Member& member, RegexSearch& search) {
        GrepSettings own = settings;
        own.text_has_zero_byte = member.entry().text_has_zero_byte;
        own.within = chosen_positions(member, is_chosen);
        if (index.shards() == nullptr && is_chosen.empty())
          return grep(member.corpus(), search, own, receive);
        return grep(member.corpus(), search, own, [&](calzone_line line) -> int {
          const std::optional<uint64_t> from = member.position_of(line.from);
          if (!from || (!is_chosen.empty() && !is_chosen.at(member.number_of(line.document))))
            return CALZONE_NEXT_DOCUMENT;
          matches.assign(line.matches, line.matches + line.match_count);
          for (calzone_match& match : matches)
            match = {match.from - line.from + *from, match.to - line.from + *from, 0, 0};
          line.document = member.number_of(line.document);
          line.from = *from;
          line.matches = matches.data();
          return receive(line);
        });
      },
      [&](const Member& member) { return !chosen_positions(member, is_chosen).empty(); });
}

}  // namespace calzone
