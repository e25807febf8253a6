#include "src/query/regex/matching/needles.hpp"

#include <algorithm>
#include <array>

namespace calzone {
namespace {

constexpr size_t kMostNeedles = 24;
constexpr size_t kLongestNeedle = 12;
constexpr double kUsefulFrequency = 0.2;

// The needles of one node of the syntax tree. A single empty needle means that nothing is known.
struct NodeNeedles {
  Needles starts = {{}};  // the text from a match's start on begins with one of these
  Needles ends = {{}};    // the text up to a match's end finishes with one of these
  Needles inside = {{}};
  bool is_whole = false;  // every match is one of `starts`, which are also `ends`
};

NodeNeedles whole(const Needles& needles) { return {needles, needles, needles, true}; }

double frequency_of_any(const Needles& needles) {
  double sum = 0;
  for (const Needle& needle : needles) {
    double product = 1;
    for (const ByteSet& set : needle.bytes) product *= frequency_of(set);
    sum += product;
  }
  return sum;
}

void keep_rarer(Needles& best, const Needles& other) {
  if (frequency_of_any(other) < frequency_of_any(best)) best = other;
}

// Returns every concatenation of a first and a second needle, or nothing if there are too many.
std::optional<Needles> joined(const Needles& first, const Needles& second) {
  if (first.size() * second.size() > kMostNeedles) return std::nullopt;
  Needles all;
  for (const Needle& left : first) {
    for (const Needle& right : second) {
      Needle& both = all.emplace_back(left.bytes.empty() ? right : left);
      if (!left.bytes.empty())
        both.bytes.insert(both.bytes.end(), right.bytes.begin(), right.bytes.end());
    }
  }
  return all;
}

// Cuts needles to kLongestNeedle bytes. Returns whether any needle was longer.
bool shorten(Needles& needles, bool keeps_ends) {
  bool any = false;
  for (auto& [bytes, starts_before_line] : needles) {
    if (bytes.size() <= kLongestNeedle) continue;
    if (keeps_ends) bytes.erase(bytes.begin(), bytes.end() - kLongestNeedle);
    bytes.resize(kLongestNeedle);
    starts_before_line = starts_before_line && !keeps_ends;
    any = true;
  }
  return any;
}

NodeNeedles in_sequence(const NodeNeedles& first, const NodeNeedles& second) {
  NodeNeedles both = {first.starts, second.ends, first.inside};
  keep_rarer(both.inside, second.inside);
  std::optional<Needles> across = joined(first.ends, second.starts);
  if (!across) return both;
  if (first.is_whole) both.starts = *across;
  if (second.is_whole) both.ends = *across;
  shorten(both.starts, false);
  shorten(both.ends, true);
  both.is_whole = !shorten(*across, true) && first.is_whole && second.is_whole;
  keep_rarer(both.inside, *across);
  return both;
}

NodeNeedles either(NodeNeedles one, const NodeNeedles& other) {
  one.is_whole = one.is_whole && other.is_whole;
  for (const auto part : {&NodeNeedles::starts, &NodeNeedles::ends, &NodeNeedles::inside}) {
    (one.*part).insert((one.*part).end(), (other.*part).begin(), (other.*part).end());
    if ((one.*part).size() <= kMostNeedles) continue;
    one.*part = {{}};
    one.is_whole = false;
  }
  return one;
}

NodeNeedles known_of_set(const CharacterSet& set) {
  if (const auto members = set.few_members(); members && !members->empty()) {
    // A needle for each length of the members.
    std::array<Needle, 4> by_length;
    for (const Character member : *members) {
      const std::string bytes = encoded(member);
      std::vector<ByteSet>& sets = by_length[bytes.size() - 1].bytes;
      sets.resize(bytes.size());
      for (size_t at = 0; at < bytes.size(); ++at) sets[at].set(static_cast<uint8_t>(bytes[at]));
    }
    Needles needles;
    std::ranges::copy_if(by_length, std::back_inserter(needles),
                         [](const Needle& needle) { return !needle.bytes.empty(); });
    return whole(needles);
  }
  ByteSet bytes;
  for (Character byte = 0; byte < bytes.size(); ++byte)
    bytes[byte] = byte < 0x80 ? set.contains(byte) : !set.is_ascii();
  NodeNeedles known = whole({{{bytes}}});
  known.is_whole = set.is_ascii() || set.as_bytes;
  return known;
}

NodeNeedles known_of_assertion(Assertion assertion) {
  const bool is_start = assertion == Assertion::kLineStart;
  if (!is_start && assertion != Assertion::kLineEnd) return whole({{}});
  NodeNeedles known;
  known.inside = {{{ByteSet().set('\n')}, is_start}};
  Needles& edge = is_start ? known.ends : known.starts;
  edge = known.inside;
  return known;
}

class NeedleFinder {
 public:
  explicit NeedleFinder(const Regex& regex) {
    std::ranges::transform(regex.sets, std::back_inserter(sets_), known_of_set);
  }

  NodeNeedles known_of(const RegexNode& node) const {
    if (node.kind == RegexNode::kSet) return sets_[node.set];
    if (node.kind == RegexNode::kAssertion) return known_of_assertion(node.assertion);
    if (node.kind == RegexNode::kRepeat) return known_of_repeat(node);
    const bool is_choice = node.kind == RegexNode::kChoice;
    if (is_choice && node.children.size() > kMostNeedles) return {};
    NodeNeedles all = is_choice ? whole({}) : whole({{}});
    for (const RegexNode& child : node.children)
      all = is_choice ? either(all, known_of(child)) : in_sequence(all, known_of(child));
    return all;
  }

 private:
  NodeNeedles known_of_repeat(const RegexNode& node) const {
    if (node.least == 0)
      return node.most == 1 ? either(whole({{}}), known_of(node.children[0])) : NodeNeedles();
    const NodeNeedles once = known_of(node.children[0]);
    NodeNeedles all = once;
    uint32_t times = 1;
    for (; times < std::min<size_t>(node.least, kLongestNeedle); ++times)
      all = in_sequence(all, once);
    all.is_whole = all.is_whole && times == node.most;
    return all;
  }

  std::vector<NodeNeedles> sets_;
};

}  // namespace

double frequency_of(const ByteSet& set) {
  struct Group {
    ByteSet bytes;
    double each;
  };
  static const std::array<Group, 5> kGroups = [] {
    const auto of = [](std::string_view bytes) {
      ByteSet all;
      for (const char byte : bytes) all.set(static_cast<uint8_t>(byte));
      return all;
    };
    // A needle at every line's edge saves nothing, so the newline counts as very frequent.
    return std::array<Group, 5>{{{of("\n"), 0.5},
                                 {of(" "), 0.13},
                                 {of("aeinorst"), 0.04},
                                 {of("\tcdfhlmpu_"), 0.015},
                                 {~ByteSet() >> 128, 0.003}}};
  }();
  double sum = 0.0002 * static_cast<double>(set.count());
  for (const Group& group : kGroups)
    sum += group.each * static_cast<double>((set & group.bytes).count());
  return std::min(sum, 1.0);
}

Needles needles_of(const Regex& regex) {
  const Needles best = NeedleFinder(regex).known_of(regex.root).inside;
  return frequency_of_any(best) <= kUsefulFrequency ? best : Needles();
}

}  // namespace calzone
