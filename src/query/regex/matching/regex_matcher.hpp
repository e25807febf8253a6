// The matcher of a regular expression. It looks for the expression's needles, and runs an automaton
// on the lines that have one.
#pragma once

#include "src/query/regex/matching/automaton.hpp"
#include "src/query/regex/matching/matcher.hpp"
#include "src/query/regex/matching/needle_search.hpp"

namespace calzone {

class RegexMatcher final : public Matcher {
 public:
  explicit RegexMatcher(const Regex& regex)
      : program_(regex.root.children, Program::Reading::kBackwards),
        forward_program_(regex.root.children, Program::Reading::kForwards),
        alphabet_(regex, program_.has_word_assertions()),
        anywhere_(program_, alphabet_, false),
        anchored_(program_, alphabet_, true),
        forward_(forward_program_, alphabet_, false),
        forward_anchored_(forward_program_, alphabet_, true),
        regex_(regex) {}

  std::optional<Range> first_line(std::string_view lines) override;
  bool for_each_longest(std::string_view line, Range within, const Visit& visit) override;
  bool for_each_pair(std::string_view line, Range within, const Visit& visit) override;
  Settled settle(std::string_view line, Range starts) override;

 private:
  Neighbour neighbour_before(std::string_view line, size_t offset);
  // Advances `offset` until the automaton is dead. Returns where the last match ended, or 0.
  size_t follow(std::string_view line, size_t& offset, size_t end, Automaton::State state);
  bool for_each_longest_in_one_pass(std::string_view line, Range within, const Visit& visit);

  // Calls place(offset, class of the left character, kind of the right character) at each character
  // boundary of a range, from right to left, until `place` returns false.
  template <class AtPlace>
  bool for_each_place(std::string_view line, Range within, AtPlace place);

  // With `may_give_up`, read_forwards and read_backwards stop when the automaton's memory is full.
  struct Reading {
    enum Outcome { kMatch, kNoMatch, kGaveUp };

    Outcome outcome;
    size_t offset = 0;  // at which it stopped
  };
  Reading read_forwards(std::string_view lines, bool may_give_up);
  Reading read_backwards(std::string_view line, bool may_give_up);
  bool matches(std::string_view line);
  bool has_needles(size_t length);

  Program program_;
  Program forward_program_;
  Alphabet alphabet_;
  Automaton anywhere_;
  Automaton anchored_;
  Automaton forward_;
  Automaton forward_anchored_;
  bool reads_forwards_ = true;
  const Regex& regex_;
  uint64_t bytes_seen_ = 0;
  std::optional<NeedleSearch> needles_;
};

}  // namespace calzone
