#include "src/query/regex/matching/automaton.hpp"

#include <algorithm>

#include "src/base/cancel.hpp"

namespace calzone {

Automaton::State Automaton::number_of(Key key) {
  constexpr size_t kBytesOfOverhead = 96;
  const auto [place, is_new] = numbers_.try_emplace(std::move(key), steps_.size());
  if (is_new) {
    keys_.push_back(&place->first);
    steps_.resize(keys_.size() * stride_, {kUnknown, 0});
    memory_ += place->first.size() * sizeof(char32_t) + stride_ * sizeof(Step) + kBytesOfOverhead;
  }
  return place->second;
}

Automaton::State Automaton::start(Neighbour behind) {
  State& state = starts_[static_cast<size_t>(behind)];
  if (state == kUnknown) state = number_of({static_cast<char32_t>(behind), program_.start()});
  return state;
}

Automaton::Step Automaton::find_step(State state, uint32_t which_class) {
  check_cancelled();
  const Key& from = key_of(state);
  Key to = {static_cast<char32_t>(alphabet_.neighbour(which_class))};
  bool matched = false;
  program_.begin_place(alphabet_.neighbour(which_class), static_cast<Neighbour>(from[0]));
  for (const char32_t one : std::span(from).subspan(1)) {
    program_.close(one, [&](const Program::State& reached) {
      matched = matched || reached.kind == Program::State::kMatch;
      if (reached.kind == Program::State::kSet && alphabet_.is_in(which_class, reached.other))
        to += static_cast<char32_t>(reached.next);
    });
  }
  if (!anchored_) to += static_cast<char32_t>(program_.start());
  std::sort(to.begin() + 1, to.end());
  to.erase(std::unique(to.begin() + 1, to.end()), to.end());
  const Step step = {number_of(std::move(to)) & kUnknown, matched ? 1U : 0U};
  // A class that was created after the table gets its column when the table is next rebuilt.
  if (which_class < stride_) {
    steps_[state + which_class] = step;
  } else {
    memory_ += kMostMemory / 256;
  }
  return step;
}

std::vector<uint32_t> Automaton::next_sets(State state) {
  std::vector<uint32_t> sets;
  program_.begin_place(Neighbour::kOther, Neighbour::kOther);
  for (const char32_t one : std::span(key_of(state)).subspan(1)) {
    program_.close(one, [&](const Program::State& reached) {
      if (reached.kind == Program::State::kSet) sets.push_back(reached.other);
    });
  }
  return sets;
}

void Automaton::keep_only(std::span<State> live) {
  std::vector<Key> kept;
  kept.reserve(live.size());
  for (const State state : live) kept.push_back(key_of(state));
  numbers_.clear();
  keys_.clear();
  steps_.clear();
  starts_.fill(kUnknown);
  stride_ = std::bit_ceil(alphabet_.size());
  memory_ = 0;
  for (size_t at = 0; at < live.size(); ++at) live[at] = number_of(std::move(kept[at]));
}

}  // namespace calzone
