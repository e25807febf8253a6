// The lazy DFA of a Program: a state is built when a search first reaches it. A step costs at most
// one pass over the program. All states are discarded when they exceed a memory limit.
#pragma once

#include <bit>
#include <unordered_map>

#include "src/query/regex/matching/alphabet.hpp"

namespace calzone {

class Automaton {
 public:
  // A state is the offset of its row in the transition table.
  using State = uint32_t;

  struct Step {
    State next : 31;
    // Whether a match is complete before the step's character is read.
    State matched : 1;
  };

  // If `anchored`, a match must begin where the reading begins. Otherwise it may begin at any place
  // that is read.
  Automaton(Program& program, Alphabet& alphabet, bool anchored)
      : program_(program),
        alphabet_(alphabet),
        anchored_(anchored),
        stride_(std::bit_ceil(alphabet.size())) {}

  // Returns the start state. `behind` describes the character before the first one that is read.
  State start(Neighbour behind);

  // Returns the state that equals `state` of another automaton of the same program.
  State copy_of(const Automaton& other, State state) { return number_of(other.key_of(state)); }

  Step step(State state, uint32_t which_class) {
    if (which_class < stride_) {
      const Step known = steps_[state + which_class];
      if (known.next != kUnknown) return known;
    }
    return find_step(state, which_class);
  }

  // Advances `state` over a prefix of the text, and returns the prefix's length. It stops at a byte
  // beyond ASCII, a transition that is not built yet, or a match.
  size_t pass_known(State& state, std::string_view text) const {
    const std::array<uint32_t, 128>& classes = alphabet_.ascii();
    uint64_t now = state;
    size_t at = 0;
    for (; at < text.size() && static_cast<uint8_t>(text[at]) < classes.size(); ++at) {
      const Step* const column = steps_.data() + classes[text[at]];
      const auto step = std::bit_cast<uint32_t>(column[now]);
      if (step >= kUnknown) break;
      now = step;
    }
    state = static_cast<State>(now);
    return at;
  }

  // Advances `state` by one character, and discards other states if memory is full. Returns
  // Step::matched.
  bool advance(State& state, uint32_t which_class) {
    const Step taken = step(state, which_class);
    state = taken.next;
    if (is_full()) [[unlikely]]
      keep_only({&state, 1});
    return taken.matched != 0;
  }

  // Whether no match is reachable from the state. Only for an anchored automaton.
  bool is_dead(State state) const { return key_of(state).size() == 1; }

  // Returns the character sets that the state can read next. Only for a program without assertions.
  std::vector<uint32_t> next_sets(State state);

  bool is_full() const { return memory_ > kMostMemory; }
  // Discards all states except those in `live`, which are renumbered in place.
  void keep_only(std::span<State> live);

 private:
  static constexpr State kUnknown = (1U << 31) - 1;
  static constexpr size_t kMostMemory = size_t{16} << 20;

  // The kind of character that was read last, followed by the sorted NFA states.
  using Key = std::u32string;

  const Key& key_of(State state) const { return *keys_[state >> std::countr_zero(stride_)]; }
  State number_of(Key key);
  Step find_step(State state, uint32_t which_class);

  Program& program_;
  Alphabet& alphabet_;
  bool anchored_;
  std::unordered_map<Key, State> numbers_;
  std::vector<const Key*> keys_;
  std::array<State, 3> starts_ = {kUnknown, kUnknown, kUnknown};
  size_t stride_;  // a power of two
  std::vector<Step> steps_;
  size_t memory_ = 0;
};

}  // namespace calzone
