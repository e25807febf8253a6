// The NFA of an expression (Thompson, 1968). It reads a match forwards, or backwards as backward
// search does.
#pragma once

#include <span>
#include <utility>

#include "src/query/regex/matching/syntax.hpp"

namespace calzone {

// The kind of character on one side of a position in a line. kEdge is the line's start or end.
enum class Neighbour : uint8_t { kEdge, kWord, kOther };

class Program {
 public:
  // The limit applies after repetitions are expanded.
  static constexpr size_t kMostStates = 65536;

  struct State {
    enum Kind : uint8_t { kMatch, kSet, kAssertion, kFork };

    Kind kind;
    Assertion assertion;
    uint32_t next;
    uint32_t other;  // a fork's second branch, or the number of the set
  };

  enum class Reading { kBackwards, kForwards, kBackwardsWithoutAssertions };

  // For a sequence of nodes.
  Program(std::span<const RegexNode> sequence, Reading reading);

  uint32_t start() const { return start_; }

  bool has_word_assertions() const { return has_word_assertions_; }

  // Starts a new position in the line. Until the next call, `close` visits each state at most once.
  void begin_place(Neighbour unread, Neighbour read);

  // Follows the empty transitions from `from`, and calls visit(state) for each state that reads a
  // character or accepts.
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
  // Returns the state that reads `node` and goes on to `next`.
  uint32_t compile(const RegexNode& node, uint32_t next);
  uint32_t compile_sequence(std::span<const RegexNode> sequence, uint32_t next);
  uint32_t compile_choice(std::span<Sequence> choices, uint32_t next);
  uint32_t compile_repeat(const RegexNode& node, uint32_t next);
  bool holds(Assertion assertion) const;

  Reading reading_;
  bool has_word_assertions_ = false;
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
