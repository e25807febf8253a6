#include "src/query/regex/matching/regex_matcher.hpp"

#include <list>

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/base/memory.hpp"

namespace calzone {

// A newline takes the automaton back to its start, so it reads on from line to line.
RegexMatcher::Reading RegexMatcher::read_forwards(std::string_view lines, bool may_give_up) {
  Automaton::State state = forward_.start(Neighbour::kEdge);
  for (std::string_view rest = lines;;) {
    rest.remove_prefix(forward_.pass_known(state, rest));
    const size_t offset = lines.size() - rest.size();
    const bool is_last = rest.empty();
    const Automaton::Step step =
        forward_.step(state, is_last ? Alphabet::kEdge : alphabet_.take_first(rest));
    if (step.matched != 0 || is_last)
      return {step.matched != 0 ? Reading::kMatch : Reading::kNoMatch, offset};
    state = step.next;
    if (forward_.is_full()) {
      forward_.keep_only({&state, 1});
      if (may_give_up) return {Reading::kGaveUp, offset};
    }
  }
}

RegexMatcher::Reading RegexMatcher::read_backwards(std::string_view line, bool may_give_up) {
  Automaton::State state = anywhere_.start(Neighbour::kEdge);
  while (!line.empty()) {
    const Automaton::Step step = anywhere_.step(state, alphabet_.take_last(line));
    if (step.matched != 0) return {Reading::kMatch};
    state = step.next;
    if (anywhere_.is_full()) [[unlikely]] {
      anywhere_.keep_only({&state, 1});
      if (may_give_up) return {Reading::kGaveUp};
    }
  }
  return {anywhere_.step(state, Alphabet::kEdge).matched != 0 ? Reading::kMatch
                                                              : Reading::kNoMatch};
}

// Most expressions with very many DFA states in one direction have few in the other.
bool RegexMatcher::matches(std::string_view line) {
  for (bool may_give_up = true;; may_give_up = false, reads_forwards_ = !reads_forwards_) {
    const Reading reading =
        reads_forwards_ ? read_forwards(line, may_give_up) : read_backwards(line, may_give_up);
    if (reading.outcome != Reading::kGaveUp) return reading.outcome == Reading::kMatch;
  }
}

// Deriving the needles takes as long as matching thousands of bytes, so a short search skips them.
bool RegexMatcher::has_needles(size_t length) {
  constexpr uint64_t kWorthwhile = 16 * kKiB;
  if (!needles_ && (bytes_seen_ += length) >= kWorthwhile) needles_.emplace(needles_of(regex_));
  return needles_ && !needles_->empty();
}

std::optional<Range> RegexMatcher::first_line(std::string_view lines) {
  const bool uses_needles = has_needles(lines.size());
  for (size_t from = 0; from <= lines.size();) {
    const std::string_view rest = lines.substr(from);
    Reading reading = {Reading::kGaveUp};
    if (uses_needles) {
      reading.offset = needles_->find(rest);
      if (reading.offset > rest.size()) break;
    } else if (reads_forwards_) {
      reading = read_forwards(rest, true);
      if (reading.outcome == Reading::kNoMatch) break;
      reads_forwards_ = reading.outcome == Reading::kMatch;
    }
    const Range line = line_around(rest, reading.offset);
    if (reading.outcome == Reading::kMatch || matches(rest.substr(line.begin, line.size())))
      return Range{from + line.begin, from + line.end};
    from += line.end + 1;
  }
  return std::nullopt;
}

template <class AtPlace>
bool RegexMatcher::for_each_place(std::string_view line, Range within, AtPlace place) {
  for (Neighbour right = Neighbour::kEdge;;) {
    const size_t offset = line.size();
    if (offset < within.begin) return true;
    if (offset % 4096 == 4095) check_cancelled();
    const uint32_t left = line.empty() ? Alphabet::kEdge : alphabet_.take_last(line);
    if (offset <= within.end && !place(offset, left, right)) return false;
    if (offset == 0) return true;
    right = alphabet_.neighbour(left);
  }
}

Neighbour RegexMatcher::neighbour_before(std::string_view line, size_t offset) {
  line = line.substr(0, offset);
  return line.empty() ? Neighbour::kEdge : alphabet_.neighbour(alphabet_.take_last(line));
}

size_t RegexMatcher::follow(std::string_view line, size_t& offset, size_t end,
                            Automaton::State state) {
  size_t matched = 0;
  for (std::string_view rest = line.substr(offset); offset <= end;
       offset = line.size() - rest.size()) {
    const uint32_t next = rest.empty() ? Alphabet::kEdge : alphabet_.take_first(rest);
    if (forward_anchored_.advance(state, next)) matched = offset;
    if (forward_anchored_.is_dead(state)) break;
  }
  return matched;
}

Matcher::Settled RegexMatcher::settle(std::string_view line, Range starts) {
  Automaton::State state = forward_.start(neighbour_before(line, starts.begin));
  std::string_view rest = line.substr(starts.begin);
  while (line.size() - rest.size() < starts.end)
    forward_.advance(state, alphabet_.take_first(rest));
  Settled settled = {line.size() - rest.size(), line.size() - rest.size()};
  follow(line, settled.reach, line.size(), forward_anchored_.copy_of(forward_, state));
  return settled;
}

// A backward pass marks where matches start, and a forward pass from each start finds its longest
// match. A forward pass may read far past that match, so there is a limit on their total.
bool RegexMatcher::for_each_longest(std::string_view line, Range within, const Visit& visit) {
  std::vector<bool> is_start;
  std::optional<Automaton::State> state;
  for_each_place(line, within, [&](size_t offset, uint32_t left, Neighbour right) {
    if (!state) state = anywhere_.start(right);
    if (!anywhere_.advance(*state, left)) return true;
    if (is_start.empty()) is_start.resize(offset - within.begin + 1);
    is_start[offset - within.begin] = true;
    return true;
  });
  uint64_t bytes_read = 0;
  for (size_t start = within.begin; start - within.begin < is_start.size(); ++start) {
    if (!is_start[start - within.begin]) continue;
    if (bytes_read > 8 * within.size())
      return for_each_longest_in_one_pass(line, {start, within.end}, visit);
    size_t offset = start;
    const size_t end =
        follow(line, offset, within.end, forward_anchored_.start(neighbour_before(line, start)));
    bytes_read += offset - start;
    if (end <= start) continue;
    if (!visit({start, end})) return false;
    start = end - 1;
  }
  return true;
}

// Threads are kept from the furthest end to the nearest, so the first to reach a state has the
// longest match (Pike's simulation, backwards).
bool RegexMatcher::for_each_longest_in_one_pass(std::string_view line, Range within,
                                                const Visit& visit) {
  struct Thread {
    uint32_t state;
    size_t end;
  };
  std::vector<Thread> threads;
  std::vector<Thread> next;
  // Consecutive starts whose longest matches have the same end.
  struct Starts {
    size_t first;
    size_t last;
    size_t end;
  };
  std::vector<Starts> longest;  // from right to left
  size_t previous = SIZE_MAX;   // the offset that was visited last
  const auto add_start = [&](size_t start, size_t end) {
    if (longest.empty() || longest.back().first != previous || longest.back().end != end)
      longest.push_back({start, start, end});
    longest.back().first = start;
  };
  for_each_place(line, within, [&](size_t offset, uint32_t left, Neighbour right) {
    threads.push_back({program_.start(), offset});
    program_.begin_place(alphabet_.neighbour(left), right);
    next.clear();
    for (const Thread& thread : threads) {
      program_.close(thread.state, [&](const Program::State& reached) {
        if (reached.kind == Program::State::kMatch) {
          if (thread.end > offset) add_start(offset, thread.end);
        } else if (alphabet_.is_in(left, reached.other)) {
          next.push_back({reached.next, thread.end});
        }
      });
    }
    threads.swap(next);
    previous = offset;
    return true;
  });
  for (size_t at = longest.size(), done = 0; at-- > 0;) {
    if (longest[at].last < done) continue;
    if (!visit({std::max(longest[at].first, done), longest[at].end})) return false;
    done = longest[at].end;
  }
  return true;
}

// Ends that reach the same state are merged into one group. The time is therefore proportional to
// the number of matches, and not to the square of the line's length.
bool RegexMatcher::for_each_pair(std::string_view line, Range within, const Visit& visit) {
  struct Group {
    Automaton::State state;
    std::list<size_t> ends;
  };
  std::vector<Group> groups;
  return for_each_place(line, within, [&](size_t offset, uint32_t left, Neighbour right) {
    groups.push_back({anchored_.start(right), {offset}});
    for (Group& group : groups) {
      const Automaton::Step step = anchored_.step(group.state, left);
      group.state = step.next;
      if (step.matched != 0 && !std::ranges::all_of(group.ends, [&](size_t end) {
            return end == offset || visit({offset, end});
          }))
        return false;
    }
    std::ranges::sort(groups, {}, &Group::state);
    for (size_t at = groups.size(); at-- > 1;) {
      if (groups[at].state == groups[at - 1].state)
        groups[at - 1].ends.splice(groups[at - 1].ends.end(), groups[at].ends);
    }
    std::erase_if(groups, [&](const Group& group) {
      return group.ends.empty() || anchored_.is_dead(group.state);
    });
    if (!anchored_.is_full()) return true;

    std::vector<Automaton::State> live(groups.size());
    std::ranges::transform(groups, live.begin(), &Group::state);
    anchored_.keep_only(live);
    if (anchored_.is_full())
      fail(CALZONE_ERROR_LIMIT,
           "the expression has too many overlapping partial matches to list every match; search "
           "for the leftmost-longest matches instead");
    for (size_t at = 0; at < live.size(); ++at) groups[at].state = live[at];
    return true;
  });
}

}  // namespace calzone
