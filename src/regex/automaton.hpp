// The deterministic automaton of a Program, built only as far as it is run. A step costs at most
// one pass over the program, and the states are forgotten when they outgrow their memory.
#pragma once

#include <unordered_map>

#include "src/regex/alphabet.hpp"

namespace calzone {

class Automaton {
 public:
  using State = uint32_t;

  struct Step {
    State next : 31;
    // Whether a match is complete before the step's character is read.
    State matched : 1;
  };

  // If not `anchored`, a match may end anywhere, and not only where the reading starts.
  Automaton(Program& program, Alphabet& alphabet, bool anchored)
      : program_(program), alphabet_(alphabet), anchored_(anchored), stride_(alphabet.size()) {}

  // `behind` is what lies on the side of the place that is not read.
  State start(Neighbour behind);

  // The same state as one of another automaton of the same program.
  State copy_of(const Automaton& other, State state) { return number_of(*other.keys_[state]); }

  Step step(State state, uint32_t which_class) {
    if (which_class < stride_) {
      const Step known = steps_[state * stride_ + which_class];
      if (known.next != kUnknown) return known;
    }
    return find_step(state, which_class);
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
  bool is_dead(State state) const { return keys_[state]->size() == 1; }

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

  State number_of(Key key);
  Step find_step(State state, uint32_t which_class);

  Program& program_;
  Alphabet& alphabet_;
  bool anchored_;
  std::unordered_map<Key, State> numbers_;
  std::vector<const Key*> keys_;
  std::array<State, 3> starts_ = {kUnknown, kUnknown, kUnknown};
  size_t stride_;
  std::vector<Step> steps_;
  size_t memory_ = 0;
};

}  // namespace calzone
