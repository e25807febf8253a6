// Many plain strings, and their automaton (Aho and Corasick, 1975).
//
// A state is a prefix of some string, and states are numbered by length. A search spends most of
// its time in the first states, so those have a full row of transitions. The other states only list
// their children.
#pragma once

#include <array>

#include "src/query/regex/matching/syntax.hpp"

namespace calzone {

class StringList {
 public:
  static constexpr size_t kMostBytes = size_t{32} << 20;

  using State = uint32_t;
  static constexpr State kStart = 0;

  // Each line is a string.
  StringList(std::string_view lines, RegexFlags flags);
  StringList(const StringList&) = delete;
  StringList& operator=(const StringList&) = delete;

  RegexFlags flags() const { return flags_; }
  // Returns the sorted, distinct strings. With any_case, they are case-folded.
  const std::vector<std::string_view>& strings() const { return strings_; }
  bool has_empty() const { return strings_.front().empty(); }
  // Whether the text's characters beyond ASCII must be folded before `step` reads them.
  bool folds_beyond_ascii() const { return folds_beyond_ascii_; }
  // Returns the maximum length of a match in bytes.
  uint64_t longest_match() const { return nodes_.back().length * (folds_beyond_ascii_ ? 2 : 1); }

  State step(State state, uint8_t byte) const { return next(state, classes_[byte]) & ~kEndsString; }

  // Advances `state` over the text until a string ends. Returns the number of bytes read.
  size_t pass(State& state, std::string_view text) const;

  // Calls visit(length) for the strings that end in a state, the longest first, until that gives
  // false. The empty string is not among them.
  template <class Visit>
  bool for_each_ending(State state, Visit visit) const {
    for (; (state = nodes_[state].ending) != kStart; state = nodes_[state].fallback) {
      if (!visit(nodes_[state].length)) return false;
    }
    return true;
  }

 private:
  static constexpr State kEndsString = State{1} << 31;

  struct Node {
    State first_child = 0;
    State fallback = kStart;  // its longest proper suffix that is a state
    State ending = kStart;    // its longest suffix that is a string
    uint32_t length = 0;
  };

  // Returns the next state, with the bit kEndsString set if a string ends there.
  State next(State state, uint8_t which_class) const;
  State marked(State state) const {
    return state | (nodes_[state].ending != kStart ? kEndsString : 0);
  }
  State end_of_children(State state) const { return nodes_[state + 1].first_child; }

  void choose_classes();
  void make_trie();
  void link_states();

  RegexFlags flags_;
  bool folds_beyond_ascii_ = false;
  std::string bytes_;
  std::vector<std::string_view> strings_;
  std::array<uint8_t, UINT8_MAX + 1> classes_{};  // 0 for a byte that no string has
  unsigned class_bits_ = 0;
  std::vector<Node> nodes_;      // plus a sentinel with the longest string's length
  std::vector<uint8_t> labels_;  // the class of each state's last byte
  State full_states_ = 0;
  std::vector<State> steps_;
};

}  // namespace calzone
