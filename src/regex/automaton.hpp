// The deterministic automaton of a Program, built only as far as it is run. A step costs at most
// one pass over the program, and the states are forgotten when they outgrow their memory.
#pragma once

#include <bit>
#include <unordered_map>

#include "src/regex/alphabet.hpp"

namespace calzone {

class Automaton {
 public:
  // Where its steps start in the table.
  using State = uint32_t;

  struct Step {
    State next : 31;
    // Whether a match is complete before the step's character is read.
    State matched : 1;
  };

  // If not `anchored`, a match may end anywhere, and not only where the reading starts.
  Automaton(Program& program, Alphabet& alphabet, bool anchored)
      : program_(program),
        alphabet_(alphabet),
        anchored_(anchored),
        stride_(std::bit_ceil(alphabet.size())) {}

  // `behind` is what lies on the side of the place that is not read.
  State start(Neighbour behind);

  // The same state as one of another automaton of the same program.
  State copy_of(const Automaton& other, State state) { return number_of(other.key_of(state)); }

  Step step(State state, uint32_t which_class) {
    if (which_class < stride_) {
      const Step known = steps_[state + which_class];
      if (known.next != kUnknown) return known;
    }
    return find_step(state, which_class);
  }

  // Moves `state` over the start of a text, as far as the characters are ASCII, the steps are known
  // and no match is complete. Gives the number of bytes.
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

  // Moves `state` over a character, and makes room if that is needed. Gives Step::matched.
  bool advance(State& state, uint32_t which_class) {
    const Step taken = step(state, which_class);
    state = taken.next;
    if (is_full()) [[unlikely]]
      keep_only({&state, 1});
    return taken.matched != 0;
  }

  // Whether no match can come of it, in an anchored automaton.
  bool is_dead(State state) const { return key_of(state).size() == 1; }

  // The sets that it can read next, in a program without assertions.
  std::vector<uint32_t> next_sets(State state);

  bool is_full() const { return memory_ > kMostMemory; }
  // Forgets all states but these, which get new numbers.
  void keep_only(std::span<State> live);

 private:
  static constexpr State kUnknown = (1U << 31) - 1;
  static constexpr size_t kMostMemory = size_t{16} << 20;

  // The neighbour that was read last, and then the program's states in order.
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
