// Many plain strings, and their automaton (Aho and Corasick, 1975).
//
// A state is a prefix of the strings, and states are numbered by length. The first states, in which
// a search spends most of its time, have a step for every byte. The others list their children.
#pragma once

#include <array>

#include "src/regex/syntax.hpp"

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
  // Sorted and different. With any_case, they are folded.
  const std::vector<std::string_view>& strings() const { return strings_; }
  bool has_empty() const { return strings_.front().empty(); }
  // Whether the text's characters beyond ASCII must be folded before `step` reads them.
  bool folds_beyond_ascii() const { return folds_beyond_ascii_; }
  // The most bytes that a match has.
  uint64_t longest_match() const { return nodes_.back().length * (folds_beyond_ascii_ ? 2 : 1); }

  State step(State state, uint8_t byte) const { return next(state, classes_[byte]) & ~kEndsString; }

  // Moves `state` over a text, until a string ends. Gives the number of bytes.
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

  // With the bit kEndsString.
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
  std::vector<Node> nodes_;      // and one more, with the length of the longest
  std::vector<uint8_t> labels_;  // the class of each state's last byte
  State full_states_ = 0;
  std::vector<State> steps_;
};

}  // namespace calzone
