// Matching an expression within one line, in time that is linear in the line.
#pragma once

#include <functional>

#include "src/regex/automaton.hpp"
#include "util/range.hpp"

namespace calzone {

class Matcher {
 public:
  // With offsets in the line. False to stop.
  using Visit = std::function<bool(Range match)>;

  explicit Matcher(const Regex& regex)
      : program_(regex.root.children, Program::Reading::kBackwards),
        forward_program_(regex.root.children, Program::Reading::kForwards),
        alphabet_(regex, program_.tells_words()),
        anywhere_(program_, alphabet_, false),
        anchored_(program_, alphabet_, true),
        forward_(forward_program_, alphabet_, false),
        forward_anchored_(forward_program_, alphabet_, true) {}

  // An empty match counts.
  bool matches(std::string_view line);

  // The matches that lie `within` the line and are not empty. Both give false if they were stopped.
  // The first gives the leftmost-longest, and then the same in what follows it.
  bool for_each_longest(std::string_view line, Range within, const Visit& visit);
  // Every pair of a start and an end, from the last start to the first.
  bool for_each_pair(std::string_view line, Range within, const Visit& visit);

  struct Settled {
    size_t cut = 0;
    size_t reach = 0;
  };
  // For matching a line in pieces. `cut` is the first place between characters from starts.end on.
  // No match that starts from starts.begin to there ends after `reach`, which is at most the line's
  // length.
  Settled settle(std::string_view line, Range starts);

 private:
  Neighbour neighbour_before(std::string_view line, size_t offset);
  // Reads on from `offset` until no match can be under way. Gives where the last match ended, or 0.
  size_t follow(std::string_view line, size_t& offset, size_t end, Automaton::State state);
  bool for_each_longest_in_one_pass(std::string_view line, Range within, const Visit& visit);

  // Calls place(offset, class on the left, what is on the right) between the characters of a range,
  // from the last, until that gives false.
  template <class AtPlace>
  bool for_each_place(std::string_view line, Range within, AtPlace place);

  // Gives up, if it may, when the automaton runs out of room.
  template <class Take>
  std::optional<bool> read_line(Automaton& automaton, std::string_view line, bool may_give_up,
                                Take take);
  std::optional<bool> read_line(std::string_view line, bool may_give_up);

  Program program_;
  Program forward_program_;
  Alphabet alphabet_;
  Automaton anywhere_;
  Automaton anchored_;
  Automaton forward_;
  Automaton forward_anchored_;
  bool reads_forwards_ = false;
};

}  // namespace calzone
