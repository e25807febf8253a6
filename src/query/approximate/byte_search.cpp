#include "src/query/approximate/byte_search.hpp"

#include "src/base/cancel.hpp"
#include "src/query/approximate/byte_verifier.hpp"
#include "src/query/approximate/strands.hpp"
#include "src/query/convert.hpp"

namespace calzone {
namespace {

// The pattern, and its complements in DNA and in RNA.
constexpr size_t kMostStrands = 3;

// Visits the matches of several strings by ascending position. The strings from `first_reverse` on
// are alternative reverse complements. Of their matches at one position, only the one with the
// least distance is reported.
bool merge_strands(const Corpus& corpus, std::span<const std::string> strings, size_t first_reverse,
                   const Query& query, uint64_t most, const VisitMatch& visit) {
  std::array<std::optional<ByteVerifier>, kMostStrands> verifiers;
  std::array<std::optional<SeedSearch>, kMostStrands> searches;
  std::array<std::optional<Match>, kMostStrands> heads;
  const auto advance = [&](size_t at) {
    heads[at] = searches[at]->next();
    if (heads[at]) heads[at]->is_reverse = at >= first_reverse;
  };
  for (size_t at = 0; at < strings.size(); ++at) {
    searches[at].emplace(verifiers[at].emplace(corpus, bytes_of(strings[at]), query.tolerance),
                         most, query.threads);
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

}  // namespace

void check_approximate(Bytes pattern, const Query& query) {
  check_pattern(pattern);
  if (pattern.size() <= query.tolerance.errors) {
    fail(CALZONE_ERROR_ARGUMENT, "a pattern of ", pattern.size(),
         pattern.size() == 1 ? " byte with " : " bytes with ", query.tolerance.errors,
         query.tolerance.errors == 1 ? " error" : " errors", " would match everywhere");
  }
}

bool find_approximate(const Index& index, Bytes pattern, const Query& query, uint64_t most,
                      const VisitMatch& visit) {
  check_pattern(pattern);
  index.require_text("search approximately");
  check_approximate(pattern, query);
  std::vector<std::string> strands;
  if (query.both_strands)
    strands = other_strands(pattern, [&](char letter) { return index.holds(letter); });
  strands.emplace(strands.begin(), chars_of(pattern));
  const auto find = [&](std::span<const std::string> strings, size_t first_reverse) {
    return std::ranges::all_of(index.members(), [&](const Member& member) {
      check_cancelled();
      return merge_strands(member.corpus(), strings, first_reverse, query, most,
                           converting(member, visit));
    });
  };
  if (!query.parts_strands) return find(strands, 1);
  return find(std::span(strands).first(1), 1) && find(std::span(strands).subspan(1), 0);
}

}  // namespace calzone
