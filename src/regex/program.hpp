// An automaton (Thompson, 1968) that reads a match from its last character to its first, as
// backward search does, or the other way.
#pragma once

#include <span>
#include <utility>

#include "src/regex/syntax.hpp"

namespace calzone {

// What stands on one side of a place in a line.
enum class Neighbour : uint8_t { kEdge, kWord, kOther };

class Program {
 public:
  // With each repeat written out.
  static constexpr size_t kMostStates = 65536;

  struct State {
    enum Kind : uint8_t { kMatch, kSet, kAssertion, kFork };

    Kind kind;
    Assertion assertion;
    uint32_t next;
    uint32_t other;  // a fork's second way, or the set
  };

  enum class Reading { kBackwards, kForwards, kBackwardsWithoutAssertions };

  // For a sequence of nodes.
  Program(std::span<const RegexNode> sequence, Reading reading);

  uint32_t start() const { return start_; }

  bool tells_words() const { return tells_words_; }

  // The states that a place in a line reaches without reading. Each is visited once for each call
  // of begin_place.
  void begin_place(Neighbour unread, Neighbour read);

  // Calls visit(state) for those that read or match.
  template <class Visit>
  void close(uint32_t from, Visit visit) {
    pending_.assign(1, from);
    while (!pending_.empty()) {
      const uint32_t at = pending_.back();
      pending_.pop_back();
      if (std::exchange(visited_[at], place_) == place_) continue;
      const State& state = states_[at];
      if (state.kind == State::kFork) {
        pending_.push_back(state.other);
        pending_.push_back(state.next);
      } else if (state.kind != State::kAssertion) {
        visit(state);
      } else if (holds(state.assertion)) {
        pending_.push_back(state.next);
      }
    }
  }

 private:
  using Sequence = std::span<const RegexNode>;

  uint32_t add(State state);
  // Gives the state that reads `node` and goes on to `next`.
  uint32_t compile(const RegexNode& node, uint32_t next);
  uint32_t compile_sequence(std::span<const RegexNode> sequence, uint32_t next);
  uint32_t compile_choice(std::span<Sequence> choices, uint32_t next);
  uint32_t compile_repeat(const RegexNode& node, uint32_t next);
  bool holds(Assertion assertion) const;

  Reading reading_;
  bool tells_words_ = false;
  std::vector<State> states_;
  uint32_t start_;
  uint64_t work_ = 0;

  std::vector<uint64_t> visited_;
  uint64_t place_ = 0;
  Neighbour left_ = {};
  Neighbour right_ = {};
  std::vector<uint32_t> pending_;
};

}  // namespace calzone
