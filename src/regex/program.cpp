#include "src/regex/program.hpp"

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
         "the expression is too large: with its repeats written out, it has over ", kMostStates,
         " parts");
  }
  switch (node.kind) {
    case RegexNode::kSet: return add({State::kSet, {}, next, node.set});
    case RegexNode::kAssertion:
      if (reading_ == Reading::kBackwardsWithoutAssertions) return next;
      tells_words_ = tells_words_ || node.assertion > Assertion::kLineEnd;
      return add({State::kAssertion, node.assertion, next, 0});
    case RegexNode::kRepeat: return compile_repeat(node, next);
    case RegexNode::kChoice: {
      uint32_t any = compile(node.children[0], next);
      for (const RegexNode& child : std::span(node.children).subspan(1))
        any = add({State::kFork, {}, compile(child, next), any});
      return any;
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
