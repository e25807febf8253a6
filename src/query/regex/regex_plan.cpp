#include "src/query/regex/regex_plan.hpp"

#include <queue>

#include "src/base/cancel.hpp"
#include "src/engine/stepper.hpp"
#include "src/query/regex/matching/automaton.hpp"

namespace calzone {
namespace {

// More occurrences than any text can have.
constexpr uint64_t kEverywhere = 2 * kMaxTextLength;

struct Plan {
  std::vector<std::string> strings;
  uint64_t occurrences = kEverywhere;
};

// Runs the automaton of a sequence over the index. The string with the most occurrences grows
// first.
class Walk {
 public:
  Walk(const Corpus& corpus, const Regex& regex, Alphabet& alphabet,
       std::span<const RegexNode> sequence)
      : engine_(corpus.engine()),
        stepper_(engine_.stepper()),
        regex_(regex),
        alphabet_(alphabet),
        program_(sequence, Program::Reading::kBackwardsWithoutAssertions),
        automaton_(program_, alphabet, true) {
    const Range all = stepper_ != nullptr ? stepper_->all_rows() : Range{0, corpus.length() + 1};
    open_.push({"", all, automaton_.start(Neighbour::kOther)});
  }

  Plan run(uint64_t most_steps) && {
    constexpr size_t kLongest = 128;
    Plan plan = {{}, 0};
    while (!open_.empty()) {
      check_cancelled();
      Node node = open_.top();
      open_.pop();
      const bool is_done = node.is_final || steps_ > most_steps || automaton_.is_full() ||
                           node.text.size() >= kLongest ||
                           automaton_.step(node.state, Alphabet::kEdge).matched != 0;
      if (!is_done && grow(node)) continue;
      if (node.text.empty()) return {};
      plan.occurrences += node.rows.size();
      plan.strings.push_back(std::move(node.text));
    }
    return plan;
  }

 private:
  struct Node {
    std::string text;
    Range rows;  // without a stepper, only the size of the range is meaningful
    Automaton::State state;
    bool is_final = false;

    bool operator<(const Node& other) const { return rows.size() < other.rows.size(); }
  };

  // Extends a node by one character. Returns false if that is not worth the steps.
  bool grow(const Node& node) {
    constexpr uint64_t kFewRows = 16;
    std::vector<Character> few;
    bool are_few = true;
    bool are_ascii = true;
    for (const uint32_t set : automaton_.next_sets(node.state)) {
      const auto members = regex_.sets[set].few_members();
      if (members) few.insert(few.end(), members->begin(), members->end());
      are_few = are_few && members;
      are_ascii = are_ascii && regex_.sets[set].is_ascii();
      ++steps_;
    }
    if (are_few) {
      std::ranges::sort(few);
      few.erase(std::unique(few.begin(), few.end()), few.end());
      for (const Character character : few)
        add(node, character, rows_with(node, encoded(character)));
      return true;
    }
    if (node.rows.size() <= kFewRows) return false;
    Extensions all;
    list_extensions(node, are_ascii, all);
    for (const Extensions::Extension& one : all.list()) {
      const uint8_t byte = one.byte;
      const Range rows = one.rows();
      if (byte < 0x80 || regex_.flags.as_bytes) {
        add(node, byte < 0x80 ? byte : kLoneByte + byte, rows);
      } else if (!are_ascii) {
        // Only part of a character, so the automaton cannot go on.
        open_.push({static_cast<char>(byte) + node.text, rows, node.state, true});
      }
    }
    return true;
  }

  void add(const Node& node, Character character, Range rows) {
    if (rows.empty()) return;
    const Automaton::State state = automaton_.step(node.state, alphabet_.class_of(character)).next;
    if (!automaton_.is_dead(state)) open_.push({encoded(character) + node.text, rows, state});
  }

  Range rows_with(const Node& node, const std::string& before) {
    steps_ += before.size() + (stepper_ == nullptr ? node.text.size() : 0);
    if (stepper_ == nullptr) return {0, engine_.count(bytes_of(before + node.text))};
    Range rows = node.rows;
    for (size_t at = before.size(); at-- > 0 && !rows.empty();)
      rows = stepper_->extend(rows, static_cast<uint8_t>(before[at]));
    return rows;
  }

  void list_extensions(const Node& node, bool only_ascii, Extensions& out) {
    if (stepper_ != nullptr) {
      stepper_->extend_all(node.rows, out);
      steps_ += 4 + out.list().size();
      return;
    }
    for (Character byte = 0; byte < (only_ascii ? 0x80U : 0x100U); ++byte) {
      if (byte < 0x80 &&
          automaton_.is_dead(automaton_.step(node.state, alphabet_.class_of(byte)).next))
        continue;
      out.add(static_cast<uint8_t>(byte), rows_with(node, {static_cast<char>(byte)}));
    }
  }

  const Engine& engine_;
  const Stepper* stepper_;
  const Regex& regex_;
  Alphabet& alphabet_;
  Program program_;
  Automaton automaton_;
  std::priority_queue<Node> open_;
  uint64_t steps_ = 0;
};

class Planner {
 public:
  Planner(const Corpus& corpus, const Regex& regex)
      : corpus_(corpus), regex_(regex), alphabet_(regex, false) {}

  Plan plan(const RegexNode& node, uint64_t steps) {
    switch (node.kind) {
      case RegexNode::kSequence: return plan_sequence(node.children, steps);
      case RegexNode::kChoice: return plan_choice(node.children, steps);
      case RegexNode::kRepeat: return node.least == 0 ? Plan() : plan(node.children[0], steps);
      case RegexNode::kSet: return Walk(corpus_, regex_, alphabet_, {&node, 1}).run(steps);
      case RegexNode::kAssertion: break;
    }
    return {};
  }

 private:
  // Enough steps for a literal, however many alternatives share the budget.
  static constexpr uint64_t kLeastSteps = 64;
  static constexpr size_t kMostEnds = 4;

  Plan plan_choice(std::span<const RegexNode> choices, uint64_t steps) {
    Plan all = {{}, 0};
    for (const RegexNode& choice : choices) {
      Plan one = plan(choice, std::max(kLeastSteps, steps / choices.size()));
      if (one.occurrences >= kEverywhere) return {};
      all.occurrences += one.occurrences;
      std::ranges::move(one.strings, std::back_inserter(all.strings));
    }
    return all;
  }

  bool is_literal(const RegexNode& node) const {
    return node.kind == RegexNode::kSet && regex_.sets[node.set].few_members();
  }

  static bool may_be_skipped(const RegexNode& node) {
    return node.kind == RegexNode::kAssertion ||
           (node.kind == RegexNode::kRepeat && node.least == 0);
  }

  // Returns where the prefixes to try end: after the longest literals first, then after other
  // nodes.
  std::vector<size_t> likely_ends(std::span<const RegexNode> sequence) const {
    std::vector<std::pair<size_t, size_t>> ends;  // a literal's length, and its end
    for (size_t at = 0, length = 0; at < sequence.size(); ++at) {
      length = is_literal(sequence[at]) ? length + 1 : 0;
      const bool goes_on = length > 0 && at + 1 < sequence.size() && is_literal(sequence[at + 1]);
      if (!goes_on && !may_be_skipped(sequence[at]))
        ends.emplace_back(sequence[at].kind == RegexNode::kChoice ? 3 : length, at + 1);
    }
    std::ranges::sort(ends, std::greater());
    std::vector<size_t> places(std::min(ends.size(), kMostEnds));
    for (size_t at = 0; at < places.size(); ++at) places[at] = ends[at].second;
    return places;
  }

  Plan plan_sequence(std::span<const RegexNode> sequence, uint64_t steps) {
    const std::vector<size_t> ends = likely_ends(sequence);
    Plan best;
    const auto consider = [&](Plan plan) {
      if (plan.occurrences < best.occurrences) best = std::move(plan);
    };
    for (const size_t end : ends) {
      const uint64_t share = std::max(kLeastSteps, steps / ends.size());
      // A group may have a rare literal that is not at its end.
      const bool is_group = !sequence[end - 1].children.empty();
      if (is_group && !is_good(best, steps)) consider(plan(sequence[end - 1], share / 2));
      if (!is_good(best, steps))
        consider(
            Walk(corpus_, regex_, alphabet_, sequence.first(end)).run(share / (is_group ? 2 : 1)));
    }
    return best;
  }

  bool is_good(const Plan& plan, uint64_t steps) const {
    return costs_.candidates(plan.occurrences) <= steps;
  }

  const Corpus& corpus_;
  const Regex& regex_;
  Alphabet alphabet_;
  PlanCosts costs_ = expression_costs(corpus_);
};

// A planning step is this much slower than a step in a batch, where cache misses overlap.
constexpr uint64_t kPlanningWeight = 16;

Plan plan_regex(const Corpus& corpus, const Regex& regex, const PlanCosts& costs) {
  constexpr uint64_t kGrowthFactor = 8;
  constexpr uint64_t kMostSteps = uint64_t{1} << 20;
  Planner planner(corpus, regex);
  Plan best;
  for (uint64_t steps = 256; steps <= kMostSteps; steps *= kGrowthFactor) {
    Plan plan = planner.plan(regex.root, steps);
    if (plan.occurrences < best.occurrences) best = std::move(plan);
    // Another round runs only if it costs at most an eighth of what it could save.
    const uint64_t cost = std::min(costs.scan(), costs.candidates(best.occurrences));
    if (steps * kGrowthFactor * kPlanningWeight > cost / 8) break;
  }
  return best;
}

// Adds every variant in upper and lower case of a lower-case string that occurs in the text.
void add_spellings(const Stepper& stepper, std::string_view string, Plan& plan, uint64_t& steps) {
  // The last bytes of a long string are about as rare as the whole string.
  constexpr size_t kLongest = 32;
  std::vector<std::pair<std::string, Range>> open = {{"", stepper.all_rows()}};
  while (!open.empty()) {
    const auto [end, rows] = std::move(open.back());
    open.pop_back();
    if (end.size() == std::min(string.size(), kLongest)) {
      plan.occurrences += rows.size();
      plan.strings.push_back(end);
      continue;
    }
    const auto try_byte = [&, &end = end, &rows = rows](char byte) {
      steps += kPlanningWeight / 4;
      const Range longer = stepper.extend(rows, static_cast<uint8_t>(byte));
      if (!longer.empty()) open.emplace_back(byte + end, longer);
    };
    const char small = string[string.size() - 1 - end.size()];
    try_byte(small);
    if (small >= 'a' && small <= 'z') try_byte(static_cast<char>(small - 'a' + 'A'));
  }
}

// Adds those of the strings that occur.
void add_counted(const Engine& engine, std::span<const std::string_view> strings, Plan& plan,
                 uint64_t& steps) {
  std::vector<const uint8_t*> starts;
  std::vector<size_t> lengths;
  for (const std::string_view string : strings) {
    starts.push_back(bytes_of(string).data());
    steps += lengths.emplace_back(string.size());
  }
  std::vector<uint64_t> counts(strings.size());
  engine.count_batch({starts, lengths}, counts);
  for (size_t at = 0; at < strings.size(); ++at) {
    plan.occurrences += counts[at];
    if (counts[at] > 0) plan.strings.emplace_back(strings[at]);
  }
}

Plan plan_list(const Corpus& corpus, const StringList& list, const PlanCosts& costs) {
  constexpr size_t kAtOnce = 128;
  const Stepper* const stepper = corpus.engine().stepper();
  const bool any_case = list.flags().any_case;
  if (list.has_empty() || list.folds_beyond_ascii() || (any_case && stepper == nullptr)) return {};
  const std::span<const std::string_view> strings = list.strings();
  Plan plan = {{}, 0};
  uint64_t steps = 0;
  for (size_t first = 0; first < strings.size(); first += kAtOnce) {
    check_cancelled();
    // It gives up as soon as the steps for all the strings would take half as long as a scan.
    if (first > 0 && (steps / first * strings.size() > costs.scan() / 2 ||
                      costs.candidates(plan.occurrences) > costs.scan()))
      return {};
    const auto some = strings.subspan(first, std::min(kAtOnce, strings.size() - first));
    if (!any_case) add_counted(corpus.engine(), some, plan, steps);
    for (size_t at = 0; any_case && at < some.size(); ++at)
      add_spellings(*stepper, some[at], plan, steps);
  }
  return plan;
}

}  // namespace

PlanCosts expression_costs(const Corpus& corpus) {
  // A line, and what is read in order to find its ends and its number.
  constexpr uint64_t kAround = 192;
  constexpr double kMatchingCost = 0.4;
  return {corpus, kAround, kMatchingCost};
}

std::optional<RequiredStrings> required_strings(const Corpus& corpus,
                                                const Expression& expression) {
  const PlanCosts costs = expression_costs(corpus);
  Plan best = expression.list() != nullptr ? plan_list(corpus, *expression.list(), costs)
                                           : plan_regex(corpus, *expression.regex(), costs);
  if (costs.candidates(best.occurrences) > costs.scan()) return std::nullopt;
  return RequiredStrings{std::move(best.strings), best.occurrences};
}

}  // namespace calzone
