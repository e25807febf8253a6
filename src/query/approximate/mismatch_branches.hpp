// The branches of a search scheme with mismatches. Each has one count of errors, so a branch that
// reaches the end of its search is a match.
#pragma once

#include "src/query/approximate/scheme_walk.hpp"

namespace calzone {

struct MismatchBranch : BranchRows {
  uint32_t begin;  // of the matched stretch of the pattern
  uint32_t end;
  uint32_t leg;
  uint32_t errors;
};

class MismatchBranches : public SchemeWalk<MismatchBranches, MismatchBranch> {
  friend SchemeWalk;
  using Branch = MismatchBranch;

 public:
  using SchemeWalk::SchemeWalk;

 private:
  // One part of one search of a pattern. The legs of a search are consecutive in `legs_`.
  struct Leg {
    const uint8_t* symbols;
    Range core;
    uint32_t pattern;
    uint32_t length;  // of the pattern
    uint32_t goal;    // the offset in the pattern at which this leg ends
    uint8_t side;
    uint8_t least;
    uint8_t most;
    bool is_last;
  };

  uint32_t pattern_of(const Branch& branch) const { return legs_[branch.leg].pattern; }

  void start(uint32_t number) {
    const SchemePattern& pattern = patterns_[number];
    for (const SchemeSearch& search : scheme().searches) {
      const uint32_t origin = origin_of(pattern, search);
      Branch branch = {{}, origin, origin, static_cast<uint32_t>(legs_.size()), 0};
      for (size_t at = 0; at < search.order.size(); ++at) {
        legs_.push_back({pattern.symbols.data(), pattern.core, number,
                         static_cast<uint32_t>(pattern.symbols.size()),
                         goal_of(pattern, search, at), static_cast<uint8_t>(side_of(search, at)),
                         static_cast<uint8_t>(search.least[at] - '0'),
                         static_cast<uint8_t>(search.most[at] - '0'),
                         at + 1 == search.order.size()});
      }
      const uint32_t known = look_up(pattern, search, branch);
      side_of(search, 0) == 0 ? branch.begin -= known : branch.end += known;
      go_on(branch);
    }
  }

  [[gnu::always_inline]] void go_on(Branch branch) {
    const Leg* leg = &legs_[branch.leg];
    const uint64_t matched = branch.end - branch.begin;
    const auto report = [&] {
      finish(branch, leg->pattern, static_cast<int32_t>(branch.begin), branch.errors,
             matched == leg->length);
    };
    for (;; ++leg, ++branch.leg) {
      const uint32_t left = leg->side == 0 ? branch.begin - leg->goal : leg->goal - branch.end;
      if (branch.errors + left < leg->least) return;
      if (left > 0) break;
      if (leg->is_last) return report();
    }
    if (is_worth_comparing(branch.size, matched, leg->length, [&] { return branch.errors; }))
      return report();
    wait(branch, leg->side);
  }

  // The next symbol of the pattern, and whether a mismatch is allowed there.
  struct Choice {
    uint8_t symbol;
    bool may_differ;
  };

  [[gnu::always_inline]] Choice advance(Branch& branch, size_t side) const {
    const Leg& leg = legs_[branch.leg];
    const uint32_t place = side == 0 ? --branch.begin : branch.end++;
    return {leg.symbols[place],
            branch.errors < leg.most && place - leg.core.begin < leg.core.size()};
  }

  [[gnu::always_inline]] void follow(Branch branch, size_t side, Range rows, uint64_t smaller,
                                     bool differs) {
    branch.narrow(side, rows, smaller);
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

  void branch_to_byte(Branch branch, size_t side, uint8_t byte, Range rows, uint64_t smaller) {
    const auto [symbol, may_differ] = advance(branch, side);
    const BaseSet base = rules_.bases ? rules_.bases->text_bases()[byte] : 0;
    const bool differs = rules_.bases ? (base & symbol) == 0 : byte != symbol;
    if (!differs || (may_differ && (base != 0 || may_cover(byte))))
      follow(branch, side, rows, smaller, differs);
  }

  std::vector<Leg> legs_;
};

}  // namespace calzone
