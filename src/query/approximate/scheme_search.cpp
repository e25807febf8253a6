#include "src/query/approximate/scheme_search.hpp"

#include <cmath>

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/base/lanes.hpp"
#include "src/query/approximate/base_verifier.hpp"

namespace calzone {
namespace {

class SchemeWalker {
 public:
  SchemeWalker(const Corpus& corpus, std::span<const BasePattern> patterns, BaseRules rules)
      : patterns_(patterns),
        rules_(rules),
        steppers_{corpus.engine().stepper(),
                  corpus.reversed() == nullptr ? nullptr : corpus.reversed()->stepper()},
        all_(steppers_[0]->all_rows()),
        scheme_(scheme_for(rules.tolerance.errors, steppers_[1] != nullptr)),
        separator_(corpus.holds_separator() ? std::nullopt : corpus.separator()),
        // At this length a string of random bases is unlikely to occur.
        rare_length_(bits_for(corpus.length()) / 2 + 2),
        steps_per_candidate_(corpus.overlaps_reads()
                                 ? UINT32_MAX
                                 : kStepsPerCandidate + corpus.basics().sample_rate / 4) {
    const auto holds = [&](uint8_t byte) { return steppers_[0]->extend(all_, byte).size(); };
    if (!rules.covers_others && holds('U') > holds('T')) letters_[3] = 'U';
    has_both_spellings_ = holds('U') > 0 && holds('T') > 0;
  }

  std::vector<BaseRows> run() && {
    for (uint32_t pattern = 0; pattern < patterns_.size(); ++pattern) start(pattern);
    while (!waiting_[0].empty() || !waiting_[1].empty())
      waiting_[1].size() > waiting_[0].size() ? step<1>() : step<0>();
    std::ranges::sort(found_, {}, [](const BaseRows& one) {
      return std::tuple(one.pattern, !one.is_whole, one.rows.begin, one.offset, one.rows.end);
    });
    return std::move(found_);
  }

 private:
  // The cost in steps of locating a row and reading its text, not counting the walk to a sample.
  static constexpr uint64_t kStepsPerCandidate = 6;

  // One part of one search of a pattern. The legs of a search are consecutive in `legs_`.
  struct Leg {
    const BaseSet* sets;
    Range core;
    uint32_t pattern;
    uint32_t length;  // of the pattern
    uint32_t goal;    // the offset in the pattern at which this leg ends
    uint8_t side;     // 0 for left, and 1 for right
    uint8_t least;
    uint8_t most;
    bool is_last;
  };

  struct Branch {
    std::array<uint64_t, 2> firsts;  // its first row in each index
    uint64_t size;
    uint32_t begin;  // of the matched stretch of the pattern
    uint32_t end;
    uint32_t leg;
    uint32_t errors;
  };

  void start(uint32_t number) {
    const BasePattern& pattern = patterns_[number];
    const auto length = static_cast<uint32_t>(pattern.sets.size());
    const auto cut = [&](size_t part) {
      return part == 0 ? 0
             : part == scheme_.parts
                 ? length
                 : static_cast<uint32_t>(pattern.core.begin +
                                         pattern.core.size() * part / scheme_.parts);
    };
    for (const SchemeSearch& search : scheme_.searches) {
      const auto first_leg = static_cast<uint32_t>(legs_.size());
      const std::string& order = search.order;
      for (size_t at = 0; at < order.size(); ++at) {
        // The first part is matched towards the second.
        const bool goes_right = order.size() > 1 && order[std::max<size_t>(at, 1)] > order[0];
        legs_.push_back({pattern.sets.data(), pattern.core, number, length,
                         cut(order[at] - '0' + (goes_right ? 1 : 0)),
                         static_cast<uint8_t>(goes_right),
                         static_cast<uint8_t>(search.least[at] - '0'),
                         static_cast<uint8_t>(search.most[at] - '0'), at + 1 == order.size()});
      }
      const uint32_t origin = cut(order[0] - '0' + (legs_[first_leg].side == 0 ? 1 : 0));
      const bool turns_right = std::any_of(legs_.begin() + first_leg, legs_.end(),
                                           [](const Leg& leg) { return leg.side == 1; });
      go_on(looked_up({{0, 0}, all_.size(), origin, origin, first_leg, 0}, turns_right));
    }
  }

  // Replaces the first steps of a search by a lookup in the tables of short strings, as long as
  // those steps allow no mismatch.
  Branch looked_up(Branch branch, bool needs_reversed) const {
    constexpr size_t kMostLookedUp = 12;
    const Leg& leg = legs_[branch.leg];
    const size_t side = leg.side;
    // The letters as the leg's own index reads them, so that the last is matched first.
    std::array<uint8_t, kMostLookedUp> letters{};
    const size_t most = leg.most > 0 || has_both_spellings_
                            ? 0
                            : std::min<size_t>(kMostLookedUp, side == 0 ? branch.begin - leg.goal
                                                                        : leg.goal - branch.end);
    size_t size = 0;
    for (; size < most; ++size) {
      const BaseSet set = leg.sets[side == 0 ? branch.begin - 1 - size : branch.end + size];
      if (set == 0 || (set & (set - 1)) != 0) break;
      letters.rbegin()[size] = letters_[lowest_one(set)];
    }
    std::array<Range, 2> rows;
    size = steppers_[side]->look_up(std::span(letters).last(size), rows[side]);
    if (size == 0) return branch;
    if (needs_reversed) {
      // The other table may be for shorter or longer strings.
      std::ranges::reverse(letters);
      const Bytes taken = std::span(letters).first(size);
      Range& other = rows[1 - side] = all_;
      for (size_t left = size - steppers_[1 - side]->look_up(taken, other);
           left > 0 && !other.empty();)
        other = steppers_[1 - side]->extend(other, taken[--left]);
    }
    branch.firsts = {rows[0].begin, rows[1].begin};
    branch.size = rows[side].size();
    side == 0 ? branch.begin -= static_cast<uint32_t>(size)
              : branch.end += static_cast<uint32_t>(size);
    return branch;
  }

  [[gnu::always_inline]] void go_on(Branch branch) {
    const Leg* leg = &legs_[branch.leg];
    const uint64_t matched = branch.end - branch.begin;
    const auto finish = [&] {
      found_.push_back({{branch.firsts[0], branch.firsts[0] + branch.size},
                        leg->pattern,
                        branch.begin,
                        static_cast<uint8_t>(branch.errors),
                        matched == leg->length});
    };
    for (;; ++leg, ++branch.leg) {
      const uint32_t left = leg->side == 0 ? branch.begin - leg->goal : leg->goal - branch.end;
      if (branch.errors + left < leg->least) return;
      if (left > 0) break;
      if (leg->is_last) return finish();
    }
    if (matched >= rare_length_ + 2 * branch.errors &&
        branch.size <= (leg->length - matched) / steps_per_candidate_)
      return finish();
    waiting_[leg->side].emplace_back() = branch;
  }

  // Steps the newest branches first, which keeps the list of waiting branches short.
  // With a constant side, a branch stays in registers.
  template <size_t kSide>
  void step() {
    check_cancelled();
    std::vector<Branch>& waiting = waiting_[kSide];
    const size_t size = std::min(waiting.size(), kMostLanes);
    Lanes<Branch> branches;
    Lanes<Range> rows;
    Lanes<std::array<Range, 4>> extended;
    for (size_t lane = 0; lane < size; ++lane) {
      const Branch& branch = branches[lane] = waiting[waiting.size() - size + lane];
      rows[lane] = {branch.firsts[kSide], branch.firsts[kSide] + branch.size};
    }
    waiting.resize(waiting.size() - size);
    steppers_[kSide]->extend_four(std::span(rows).first(size), letters_, extended.data());
    for (size_t lane = 0; lane < size; ++lane) {
      const auto& four = extended[lane];
      const uint64_t bases = four[0].size() + four[1].size() + four[2].size() + four[3].size();
      if (bases == rows[lane].size()) [[likely]] {
        branch_to_bases(branches[lane], kSide, four);
      } else {
        branch_to_any(branches[lane], kSide, rows[lane]);
      }
    }
  }

  // The bases that match the next letter of the pattern, and whether a mismatch is allowed there.
  struct Choice {
    BaseSet matching;
    bool may_differ;
  };

  [[gnu::always_inline]] Choice advance(Branch& branch, size_t side) const {
    const Leg& leg = legs_[branch.leg];
    const uint32_t place = side == 0 ? --branch.begin : branch.end++;
    return {leg.sets[place], branch.errors < leg.most && place - leg.core.begin < leg.core.size()};
  }

  // In the other index, the branch's rows are sorted by the byte that this step adds. `smaller` is
  // the number of those rows with a smaller byte.
  [[gnu::always_inline]] void follow(Branch branch, size_t side, Range rows, uint64_t smaller,
                                     bool differs) {
    branch.firsts[side] = rows.begin;
    branch.firsts[1 - side] += smaller;
    branch.size = rows.size();
    branch.errors += differs ? 1 : 0;
    go_on(branch);
  }

  [[gnu::always_inline]] void branch_to_bases(Branch branch, size_t side,
                                              const std::array<Range, 4>& four) {
    const auto [matching, may_differ] = advance(branch, side);
    std::array<uint64_t, 4> smaller;
    unsigned wanted = 0;
    for (uint64_t base = 0, sum = 0; base < 4; sum += four[base++].size()) {
      smaller[base] = sum;
      wanted |= (four[base].empty() ? 0U : 1U) << base;
    }
    for (wanted &= may_differ ? 0xF : matching; wanted != 0; wanted &= wanted - 1) {
      const unsigned base = lowest_one(wanted);
      follow(branch, side, four[base], smaller[base], (matching >> base & 1) == 0);
    }
  }

  [[gnu::noinline]] void branch_to_any(Branch branch, size_t side, Range rows) {
    const auto [matching, may_differ] = advance(branch, side);
    Extensions all;
    steppers_[side]->extend_all(rows, all);
    std::ranges::sort(all.list(), std::greater(), &Extensions::Extension::byte);
    uint64_t smaller = rows.size();
    for (const Extensions::Extension& one : all.list()) {
      if (one.rows().size() > smaller) fail_damaged();
      smaller -= one.rows().size();
      const BaseSet base = rules_.text_bases()[one.byte];
      const bool differs = (base & matching) == 0;
      if (!differs ||
          (may_differ && (base != 0 || (rules_.covers_others && one.byte != separator_))))
        follow(branch, side, one.rows(), smaller, differs);
    }
  }

  std::span<const BasePattern> patterns_;
  BaseRules rules_;
  std::array<const Stepper*, 2> steppers_;  // by side
  Range all_;
  Scheme scheme_;
  std::optional<uint8_t> separator_;  // if no document holds it
  uint64_t rare_length_;
  uint64_t steps_per_candidate_;
  std::array<uint8_t, 4> letters_ = {'A', 'C', 'G', 'T'};
  bool has_both_spellings_;  // whether the text contains both T and U
  std::vector<Leg> legs_;
  std::array<std::vector<Branch>, 2> waiting_;  // by side
  std::vector<BaseRows> found_;
};

// Appends the matches among candidates, which each have one start.
void verify_candidates(const Corpus& corpus, std::span<const BasePattern> patterns, BaseRules rules,
                       std::span<const BaseHit> candidates, std::vector<BaseHit>& hits) {
  std::vector<Match> found;
  while (!candidates.empty()) {
    std::vector<Range> windows;
    for (uint64_t size = 0; windows.size() < candidates.size() && size < kMiB;
         size += windows.back().size()) {
      const auto& [which, match] = candidates[windows.size()];
      windows.push_back(BaseVerifier(corpus, patterns[which], rules).window_of(match.positions));
    }
    const std::string text = corpus.bytes(windows);
    for (size_t at = 0, offset = 0; at < windows.size(); offset += windows[at++].size()) {
      const auto& [which, match] = candidates[at];
      BaseVerifier(corpus, patterns[which], rules)
          .compare(match.positions, bytes_of(text).subspan(offset, windows[at].size()), found);
      if (!found.empty()) hits.push_back({which, found[0]});
      found.clear();
    }
    candidates = candidates.subspan(windows.size());
  }
}

}  // namespace

bool can_follow_schemes(const Corpus& corpus) {
  return corpus.engine().stepper() != nullptr && corpus.has_rows();
}

std::vector<BaseRows> follow_schemes(const Corpus& corpus, std::span<const BasePattern> patterns,
                                     BaseRules rules) {
  return SchemeWalker(corpus, patterns, rules).run();
}

void locate_base_rows(const Corpus& corpus, std::span<const BasePattern> patterns, BaseRules rules,
                      std::span<const BaseRows> rows, std::vector<BaseHit>& hits) {
  constexpr size_t kAtOnce = 2048;
  std::vector<uint64_t> positions;
  std::vector<const BaseRows*> owners;
  std::vector<BaseHit> candidates;
  const auto flush = [&] {
    check_cancelled();
    corpus.to_positions(positions);
    for (size_t at = 0; at < positions.size(); ++at) {
      const BaseRows& own = *owners[at];
      const BasePattern& pattern = patterns[own.pattern];
      const uint64_t start = positions[at] - own.offset;
      if (positions[at] < own.offset || Range{start, corpus.length()}.size() < pattern.sets.size())
        continue;
      const uint64_t core = start + pattern.core.begin;
      if (!own.is_whole || (corpus.holds_separator() && corpus.documents().size() > 0)) {
        candidates.push_back({own.pattern, {{core, core + 1}}});
      } else {
        hits.push_back(
            {own.pattern, {{core, core + pattern.core.size()}, own.distance, pattern.is_reverse}});
      }
    }
    verify_candidates(corpus, patterns, rules, candidates, hits);
    positions.clear();
    owners.clear();
    candidates.clear();
  };
  for (const BaseRows& own : rows) {
    if (own.rows.end > corpus.length() + 1) fail_damaged();
    for (uint64_t row = own.rows.begin; row < own.rows.end; ++row) {
      positions.push_back(row);
      owners.push_back(&own);
      if (positions.size() == kAtOnce) flush();
    }
  }
  flush();
}

}  // namespace calzone
