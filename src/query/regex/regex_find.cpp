#include "src/query/regex/regex_find.hpp"

#include "src/base/in_order.hpp"
#include "src/query/convert.hpp"

namespace calzone {
namespace {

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
        return query.syntax.inverted || query.syntax.swaps_line_end ||
                       (is_wanted && !is_wanted(members[at]))
                   ? std::nullopt
                   : required_strings(members[at].corpus(), parsed);
      },
      [&](size_t at, std::optional<RequiredStrings> required) {
        if (is_wanted && !is_wanted(members[at])) return true;
        RegexSearch search(members[at].corpus(), parsed, std::move(required), query.threads, most);
        return run(members[at], search);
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

bool find_regex(const Index& index, Bytes expression, const Query& query, uint64_t most,
                const VisitMatch& visit) {
  if (query.is_plain) {
    check_pattern(expression);
    if (std::ranges::count(expression, '\n') > 0)
      fail(CALZONE_ERROR_ARGUMENT, "a case-insensitive pattern cannot contain a newline");
  }
  return for_each_regex_search(index, expression, query, most,
                               [&](const Member& member, RegexSearch& search) {
                                 bool goes_on = true;
                                 search.for_each_match(query.every_pair, [&](Range positions) {
                                   return goes_on = converting(member, visit)({positions});
                                 });
                                 return goes_on;
                               });
}

void find_lines(const Index& index, Bytes expression, const Query& query,
                const GrepSettings& settings, const std::vector<bool>& is_chosen,
                const ReceiveLine& receive) {
  const uint64_t most = index.documents().size() <= 1 ? settings.most_lines : UINT64_MAX;
  std::vector<calzone_match> matches;
  for_each_regex_search(
      index, expression, query, most,
      [&](const Member& member, RegexSearch& search) {
        GrepSettings own = settings;
        own.text_has_zero_byte = member.entry().text_has_zero_byte;
        own.null_data = query.syntax.swaps_line_end;
        own.binary = own.binary && !own.null_data;
        own.within = chosen_positions(member, is_chosen);
        if (index.shards() == nullptr && is_chosen.empty())
          return grep(member.corpus(), search, own, receive);
        return grep(member.corpus(), search, own, [&](calzone_line line) -> int {
          Range placed = {line.from, line.from};
          if (!to_index(member, placed) ||
              (!is_chosen.empty() && !is_chosen.at(member.number_of(line.document))))
            return CALZONE_NEXT_DOCUMENT;
          matches.assign(line.matches, line.matches + line.match_count);
          for (calzone_match& match : matches)
            match = {match.from - line.from + placed.begin, match.to - line.from + placed.begin, 0,
                     0};
          line.document = member.number_of(line.document);
          line.from = placed.begin;
          line.matches = matches.data();
          return receive(line);
        });
      },
      [&](const Member& member) { return !chosen_positions(member, is_chosen).empty(); });
}

}  // namespace calzone
