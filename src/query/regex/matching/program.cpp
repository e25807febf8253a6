#include "src/query/regex/matching/program.hpp"

#include <algorithm>

#include "src/base/error.hpp"

namespace calzone {

Program::Program(std::span<const RegexNode> sequence, Reading reading)
    : reading_(reading), start_(add({State::kMatch})) {
  start_ = compile_sequence(sequence, start_);
  visited_.resize(states_.size());
}

uint32_t Program::add(State state) {
  states_.push_back(state);
  return static_cast<uint32_t>(states_.size() - 1);
}

uint32_t Program::compile(const RegexNode& node, uint32_t next) {
  // Repeats of nothing add no states, so the work is counted too.
  if (states_.size() > kMostStates || ++work_ > 4 * kMostStates) {
    fail(CALZONE_ERROR_LIMIT,
         "the expression is too large: with its repetitions expanded, it has over ", kMostStates,
         " states");
  }
  switch (node.kind) {
    case RegexNode::kSet: return add({State::kSet, {}, next, node.set});
    case RegexNode::kAssertion:
      if (reading_ == Reading::kBackwardsWithoutAssertions) return next;
      has_word_assertions_ = has_word_assertions_ || node.assertion > Assertion::kLineEnd;
      return add({State::kAssertion, node.assertion, next, 0});
    case RegexNode::kRepeat: return compile_repeat(node, next);
    case RegexNode::kChoice: {
      std::vector<Sequence> choices;
      for (const RegexNode& child : node.children)
        choices.push_back(child.kind == RegexNode::kSequence ? child.children
                                                             : Sequence(&child, 1));
      return compile_choice(choices, next);
    }
    case RegexNode::kSequence: break;
  }
  return compile_sequence(node.children, next);
}

// What is read last is compiled first.
uint32_t Program::compile_sequence(std::span<const RegexNode> sequence, uint32_t next) {
  for (size_t at = 0; at < sequence.size(); ++at)
    next = compile(sequence[reading_ == Reading::kForwards ? sequence.size() - 1 - at : at], next);
  return next;
}

// Alternatives that begin with the same sets share those states, as in a trie. A list of words then
// has few active states at any time.
uint32_t Program::compile_choice(std::span<Sequence> choices, uint32_t next) {
  constexpr uint32_t kNoSet = UINT32_MAX;
  const bool forwards = reading_ == Reading::kForwards;
  const auto first_set = [&](Sequence choice) {
    if (choice.empty()) return kNoSet;
    const RegexNode& first = forwards ? choice.front() : choice.back();
    return first.kind == RegexNode::kSet ? first.set : kNoSet;
  };
  std::ranges::sort(choices, {}, first_set);
  std::optional<uint32_t> any;
  while (!choices.empty()) {
    size_t size = 1;
    const uint32_t set = first_set(choices[0]);
    while (set != kNoSet && size < choices.size() && first_set(choices[size]) == set) ++size;
    const std::span<Sequence> group = std::exchange(choices, choices.subspan(size)).first(size);
    const Sequence whole = group[0];
    const auto shares_set = [&](Sequence choice) {
      return first_set(choice) == first_set(group[0]);
    };
    while (size > 1 && first_set(group[0]) != kNoSet && std::ranges::all_of(group, shares_set)) {
      for (Sequence& choice : group) choice = choice.subspan(forwards ? 1 : 0, choice.size() - 1);
    }
    const size_t shared = size > 1 ? whole.size() - group[0].size() : whole.size();
    const uint32_t entry = compile_sequence(forwards ? whole.first(shared) : whole.last(shared),
                                            size > 1 ? compile_choice(group, next) : next);
    any = any ? add({State::kFork, {}, entry, *any}) : entry;
  }
  return any.value_or(next);
}

uint32_t Program::compile_repeat(const RegexNode& node, uint32_t next) {
  const RegexNode& child = node.children[0];
  uint32_t entry = next;
  uint32_t copies = node.least;
  if (node.most == RegexNode::kNoLimit) {
    const uint32_t loop = add({State::kFork, {}, next, next});
    const uint32_t body = compile(child, loop);
    states_[loop].other = body;
    entry = copies > 0 ? body : loop;
    copies -= copies > 0 ? 1 : 0;
  } else {
    for (uint32_t more = node.least; more < node.most; ++more)
      entry = add({State::kFork, {}, next, compile(child, entry)});
  }
  for (; copies > 0; --copies) entry = compile(child, entry);
  return entry;
}

void Program::begin_place(Neighbour unread, Neighbour read) {
  ++place_;
  left_ = reading_ == Reading::kForwards ? read : unread;
  right_ = reading_ == Reading::kForwards ? unread : read;
}

bool Program::holds(Assertion assertion) const {
  const bool before = left_ == Neighbour::kWord;
  const bool after = right_ == Neighbour::kWord;
  switch (assertion) {
    case Assertion::kLineStart: return left_ == Neighbour::kEdge;
    case Assertion::kLineEnd: return right_ == Neighbour::kEdge;
    case Assertion::kWordEdge: return before != after;
    case Assertion::kNoWordEdge: return before == after;
    case Assertion::kWordStart: return !before && after;
    case Assertion::kWordEnd: return before && !after;
    case Assertion::kNoWordBefore: return !before;
    case Assertion::kNoWordAfter: break;
  }
  return !after;
}

}  // namespace calzone
