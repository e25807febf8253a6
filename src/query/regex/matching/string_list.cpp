#include "src/query/regex/matching/string_list.hpp"

#include <algorithm>
#include <deque>

#include "src/base/bits.hpp"
#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/base/range.hpp"

namespace calzone {

StringList::StringList(std::string_view lines, RegexFlags flags) : flags_(flags) {
  if (lines.size() > kMostBytes)
    fail(CALZONE_ERROR_LIMIT, "the list of strings is longer than ", kMostBytes, " bytes");
  if (!flags.any_case) bytes_ = std::exchange(lines, {});
  while (!lines.empty()) {
    const auto [character, length] = first_character(lines, flags.as_bytes);
    folds_beyond_ascii_ = folds_beyond_ascii_ || length > 1;
    bytes_ += encoded(folded(character));
    lines.remove_prefix(length);
  }
  for (size_t start = 0; start <= bytes_.size(); start += strings_.back().size() + 1)
    strings_.push_back(std::string_view(bytes_).substr(start, bytes_.find('\n', start) - start));
  std::ranges::sort(strings_);
  strings_.erase(std::unique(strings_.begin(), strings_.end()), strings_.end());
  choose_classes();
  make_trie();
  link_states();
}

void StringList::choose_classes() {
  for (const char byte : bytes_) classes_[static_cast<uint8_t>(byte)] = byte != '\n' ? 1 : 0;
  uint8_t last = 0;
  for (uint8_t& which : classes_) which = which != 0 ? ++last : 0;
  class_bits_ = bits_for(last);
  if (flags_.any_case) std::copy_n(&classes_['a'], 'z' - 'a' + 1, &classes_['A']);
}

void StringList::make_trie() {
  nodes_.emplace_back();
  labels_.emplace_back();
  // For each state that awaits its children, the range of the strings that start with it.
  std::deque<Range> waiting = {{0, strings_.size()}};
  for (State state = 0; !waiting.empty(); ++state, waiting.pop_front()) {
    if (state % 4096 == 0) check_cancelled();
    const uint32_t length = nodes_[state].length;
    auto [first, end] = waiting.front();
    nodes_[state].first_child = static_cast<State>(nodes_.size());
    if (strings_[first].size() == length) nodes_[state].ending = state, ++first;
    while (first < end) {
      const char byte = strings_[first][length];
      const uint64_t begin = first;
      while (first < end && strings_[first][length] == byte) ++first;
      waiting.push_back({begin, first});
      nodes_.push_back({.length = length + 1});
      labels_.push_back(classes_[static_cast<uint8_t>(byte)]);
    }
  }
  nodes_.push_back(
      {.first_child = static_cast<State>(nodes_.size()), .length = nodes_.back().length});
}

void StringList::link_states() {
  constexpr size_t kMostSteps = size_t{2} << 20;
  const auto states = static_cast<State>(labels_.size());
  steps_.resize(std::min(size_t{states} << class_bits_, kMostSteps));
  for (State state = 0; state < states; ++state) {
    if (state % 4096 == 0) check_cancelled();
    const State fallback = nodes_[state].fallback;
    const bool is_full = size_t{state} << class_bits_ < steps_.size();
    if (is_full && state != kStart)
      std::copy_n(&steps_[fallback << class_bits_], 1 << class_bits_,
                  &steps_[state << class_bits_]);
    for (State child = nodes_[state].first_child; child < end_of_children(state); ++child) {
      Node& node = nodes_[child];
      if (state != kStart) node.fallback = next(fallback, labels_[child]) & ~kEndsString;
      if (node.ending == kStart) node.ending = nodes_[node.fallback].ending;
      if (is_full) steps_[state << class_bits_ | labels_[child]] = marked(child);
    }
    full_states_ += is_full ? 1 : 0;
  }
}

StringList::State StringList::next(State state, uint8_t which_class) const {
  if (which_class == 0) return kStart;
  for (; state >= full_states_; state = nodes_[state].fallback) {
    for (State child = nodes_[state].first_child; child < end_of_children(state); ++child) {
      if (labels_[child] == which_class) return marked(child);
    }
  }
  return steps_[state << class_bits_ | which_class];
}

size_t StringList::pass(State& state, std::string_view text) const {
  uint64_t now = state;
  size_t at = 0;
  while (at < text.size()) {
    const uint8_t which_class = classes_[static_cast<uint8_t>(text[at++])];
    if (now < full_states_) [[likely]] {
      now = (steps_.data() + which_class)[now << class_bits_];
    } else {
      now = next(static_cast<State>(now), which_class);
    }
    if (now >= kEndsString) break;
  }
  state = static_cast<State>(now) & ~kEndsString;
  return at;
}

}  // namespace calzone
