#include "src/query/regex/matching/list_matcher.hpp"

#include <deque>

#include "src/base/cancel.hpp"

namespace calzone {
namespace {

// Returns the length of the suffix of `text` whose folded form has `length` bytes.
size_t unfolded_length(std::string_view text, size_t length) {
  std::string_view rest = text;
  for (size_t taken = 0; taken < length && !rest.empty();) {
    const ReadCharacter last = last_character(rest, false);
    taken += last.length == 1 ? 1 : encoded(folded(last.character)).size();
    rest.remove_suffix(last.length);
    // A string of invalid UTF-8 may cover only part of a character, which is not a match.
    if (taken > length) return 0;
  }
  return text.size() - rest.size();
}

}  // namespace

bool ListMatcher::accepts(std::string_view text, Range found) const {
  if (!flags_.as_bytes &&
      !(is_between_characters(text, found.begin) && is_between_characters(text, found.end)))
    return false;
  if (flags_.whole_lines)
    return (found.begin == 0 || text[found.begin - 1] == '\n') &&
           (found.end == text.size() || text[found.end] == '\n');
  if (!flags_.words) return true;
  const std::string_view before = text.substr(0, found.begin);
  const std::string_view after = text.substr(found.end);
  return (before.empty() || !is_word(last_character(before, flags_.as_bytes).character)) &&
         (after.empty() || !is_word(first_character(after, flags_.as_bytes).character));
}

template <class Take>
bool ListMatcher::for_each_match(std::string_view text, Range within, Take take) const {
  StringList::State state = StringList::kStart;
  for (size_t end = within.begin, rounds = 1; end < within.end; ++rounds) {
    if (rounds % 4096 == 0) check_cancelled();
    const std::string_view rest = text.substr(end, within.end - end);
    if (!list_.folds_beyond_ascii()) {
      end += list_.pass(state, rest);
    } else if (static_cast<uint8_t>(rest[0]) < 0x80) {
      state = list_.step(state, text[end++]);
    } else {
      const auto [character, length] = first_character(rest, false);
      for (const char byte : encoded(folded(character))) state = list_.step(state, byte);
      end += length;
    }
    if (!list_.for_each_ending(state, [&](size_t length) {
          if (list_.folds_beyond_ascii()) length = unfolded_length(text.substr(0, end), length);
          const Range found = {end - length, end};
          return length == 0 || found.begin < within.begin || !accepts(text, found) || take(found);
        }))
      return false;
  }
  return true;
}

std::optional<Range> ListMatcher::first_line(std::string_view lines) {
  size_t first = list_.has_empty() ? 0 : SIZE_MAX;
  while (first <= lines.size() && !accepts(lines, {first, first})) ++first;
  for_each_match(lines, {0, std::min(first, lines.size())}, [&](Range match) {
    first = match.begin;
    return false;
  });
  return first <= lines.size() ? std::optional(line_around(lines, first)) : std::nullopt;
}

// A match is reported only once no later match can start at or before its start.
bool ListMatcher::for_each_longest(std::string_view line, Range within, const Visit& visit) {
  std::deque<Range> waiting;  // they do not overlap
  uint64_t done = 0;
  const auto settle_before = [&](uint64_t start) {
    for (; !waiting.empty() && waiting.front().begin < start; waiting.pop_front()) {
      if (!visit(waiting.front())) return false;
      done = waiting.front().end;
    }
    return true;
  };
  const auto take = [&](Range match) {
    if (!settle_before(match.end - std::min(match.end, list_.longest_match()))) return false;
    const auto later = std::ranges::lower_bound(waiting, match.begin, {}, &Range::begin);
    if (match.begin >= (later == waiting.begin() ? done : std::prev(later)->end)) {
      waiting.erase(later, waiting.end());
      waiting.push_back(match);
    }
    return true;
  };
  return for_each_match(line, within, take) && settle_before(UINT64_MAX);
}

bool ListMatcher::for_each_pair(std::string_view line, Range within, const Visit& visit) {
  return for_each_match(line, within, std::cref(visit));
}

Matcher::Settled ListMatcher::settle(std::string_view line, Range starts) {
  size_t cut = starts.end;
  while (!flags_.as_bytes && !is_between_characters(line, cut)) ++cut;
  return {cut, std::min(line.size(), cut + list_.longest_match())};
}

}  // namespace calzone
