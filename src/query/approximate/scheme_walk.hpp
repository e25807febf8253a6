// The steps in the index that all search schemes share. A branch is a string of the text, with its
// rows in the index and in that of the reversed text. Side 0 is the left, and side 1 the right.
#pragma once

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/base/lanes.hpp"
#include "src/query/approximate/scheme_search.hpp"

namespace calzone {

struct BranchRows {
  std::array<uint64_t, 2> firsts;  // in each index
  uint64_t size;

  // In the other index, the rows are sorted by the byte that a step adds. `smaller` is the number
  // of them with a smaller byte.
  [[gnu::always_inline]] void narrow(size_t side, Range rows, uint64_t smaller) {
    firsts[side] = rows.begin;
    firsts[1 - side] += smaller;
    size = rows.size();
  }
};

// `Kind` derives from this class, and decides which extensions of a branch go on. It has
// start(pattern), pattern_of(branch), branch_to_bases(branch, side, the rows for each base) and
// branch_to_byte(branch, side, byte, rows, smaller).
template <class Kind, class Branch>
class SchemeWalk {
 public:
  SchemeWalk(const Corpus& corpus, std::span<const SchemePattern> patterns,
             const SchemeRules& rules)
      : patterns_(patterns),
        rules_(rules),
        steppers_{corpus.engine().stepper(),
                  corpus.reversed() == nullptr ? nullptr : corpus.reversed()->stepper()},
        scheme_(scheme_for(rules.tolerance.errors, steppers_[1] != nullptr)),
        all_(steppers_[0]->all_rows()),
        separator_(corpus.holds_separator() ? std::nullopt : corpus.separator()),
        // At this length a string of random bases is unlikely to occur.
        rare_length_(bits_for(corpus.length()) / 2 + 2),
        steps_per_candidate_(corpus.overlaps_reads()
                                 ? UINT32_MAX
                                 : kStepsPerCandidate + corpus.basics().sample_rate / 4) {
    result_.costs.resize(patterns.size());
    if (!rules.bases) return;
    const auto holds = [&](uint8_t byte) { return steppers_[0]->extend(all_, byte).size(); };
    if (!rules.bases->covers_others && holds('U') > holds('T')) letters_[3] = 'U';
    has_both_spellings_ = holds('U') > 0 && holds('T') > 0;
  }

  SchemeResult run() && {
    for (uint32_t pattern = 0; pattern < patterns_.size(); ++pattern) kind().start(pattern);
    while (!waiting_[0].empty() || !waiting_[1].empty())
      waiting_[1].size() > waiting_[0].size() ? step<1>() : step<0>();
    std::vector<SchemeRows>& found = result_.rows;
    std::erase_if(found, [&](const SchemeRows& one) {
      return result_.costs[one.pattern] > rules_.most_cost;
    });
    std::ranges::sort(found, {}, [](const SchemeRows& one) {
      return std::tuple(one.pattern, !one.is_whole, one.offset, one.rows.begin, ~one.rows.end);
    });
    // Several searches may find the same rows, or some of them.
    size_t kept = 0;
    for (const SchemeRows one : found) {
      const SchemeRows& last = found[std::max<size_t>(kept, 1) - 1];
      if (kept > 0 && one.pattern == last.pattern && one.is_whole == last.is_whole &&
          one.offset == last.offset && one.rows.end <= last.rows.end) {
        result_.costs[one.pattern] -= one.rows.size() * rules_.row_cost;
      } else {
        found[kept++] = one;
      }
    }
    found.resize(kept);
    return std::move(result_);
  }

 protected:
  const Scheme& scheme() const { return scheme_; }

  // Where a part of the scheme starts in a pattern.
  uint32_t cut(const SchemePattern& pattern, size_t part) const {
    if (part == 0) return 0;
    return static_cast<uint32_t>(
        part == scheme_.parts ? pattern.symbols.size()
                              : pattern.core.begin + pattern.core.size() * part / scheme_.parts);
  }

  // The side on which a search adds its part number `at`. The first is matched towards the second.
  static size_t side_of(const SchemeSearch& search, size_t at) {
    return search.order.size() > 1 && search.order[std::max<size_t>(at, 1)] > search.order[0] ? 1
                                                                                              : 0;
  }

  // Where a search starts in a pattern, and where its part number `at` ends.
  uint32_t origin_of(const SchemePattern& pattern, const SchemeSearch& search) const {
    return cut(pattern, search.order[0] - '0' + 1 - side_of(search, 0));
  }
  uint32_t goal_of(const SchemePattern& pattern, const SchemeSearch& search, size_t at) const {
    return cut(pattern, search.order[at] - '0' + side_of(search, at));
  }

  // Replaces the first steps of a search by a lookup in the tables of short strings, as long as
  // those steps allow no error. Returns their number.
  uint32_t look_up(const SchemePattern& pattern, const SchemeSearch& search,
                   BranchRows& branch) const {
    constexpr size_t kMostLookedUp = 12;
    branch = {{0, 0}, all_.size()};
    if (search.most[0] > '0' || has_both_spellings_) return 0;
    const size_t side = side_of(search, 0);
    const uint32_t origin = origin_of(pattern, search);
    const uint32_t goal = goal_of(pattern, search, 0);
    // The letters as the side's own index reads them, so that the last is matched first.
    std::array<uint8_t, kMostLookedUp> letters{};
    size_t size = 0;
    for (; size < std::min<size_t>(kMostLookedUp, side == 0 ? origin - goal : goal - origin);
         ++size) {
      const uint8_t symbol = pattern.symbols[side == 0 ? origin - 1 - size : origin + size];
      if (rules_.bases && !std::has_single_bit(symbol)) break;
      letters.rbegin()[size] = rules_.bases ? letters_[lowest_one(symbol)] : symbol;
    }
    std::array<Range, 2> rows;
    size = steppers_[side]->look_up(std::span(letters).last(size), rows[side]);
    if (size == 0) return 0;
    if (std::ranges::max(search.order) > search.order[0]) {
      // The other table may be for shorter or longer strings.
      std::ranges::reverse(letters);
      const Bytes taken = std::span(letters).first(size);
      Range& other = rows[1 - side] = all_;
      for (size_t left = size - steppers_[1 - side]->look_up(taken, other);
           left > 0 && !other.empty();)
        other = steppers_[1 - side]->extend(other, taken[--left]);
    }
    branch = {{rows[0].begin, rows[1].begin}, rows[side].size()};
    return static_cast<uint32_t>(size);
  }

  // Whether comparing some rows with the text is quicker than stepping through the rest of their
  // pattern. errors() returns how many they have so far.
  template <class Errors>
  [[gnu::always_inline]] bool is_worth_comparing(uint64_t rows, uint64_t matched, uint64_t length,
                                                 Errors errors) const {
    const uint64_t left = length - std::min(length, matched);
    if (!rules_.bases) return rows <= 2 || rows <= left * kStepsPerByte / (rules_.row_cost + 1);
    return matched >= rare_length_ && rows <= left && rows * steps_per_candidate_ <= left &&
           matched >= rare_length_ + 2 * errors();
  }

  // Whether a byte that is no base may be an error in a match.
  bool may_cover(uint8_t byte) const {
    return (!rules_.bases || rules_.bases->covers_others) && byte != separator_;
  }

  [[gnu::always_inline]] void wait(const Branch& branch, size_t side) {
    waiting_[side].emplace_back() = branch;
  }

  void finish(const BranchRows& rows, uint32_t pattern, int32_t offset, unsigned distance = 0,
              bool is_whole = false) {
    result_.costs[pattern] += rows.size * rules_.row_cost;
    result_.rows.push_back({{rows.firsts[0], rows.firsts[0] + rows.size},
                            pattern,
                            offset,
                            static_cast<uint8_t>(distance),
                            is_whole});
  }

  std::span<const SchemePattern> patterns_;
  SchemeRules rules_;

 private:
  // The cost in steps of locating a row and reading its text, not counting the walk to a sample.
  static constexpr uint64_t kStepsPerCandidate = 6;
  // The cost in steps of listing one byte that can come next.
  static constexpr uint64_t kStepsPerByte = 4;

  Kind& kind() { return static_cast<Kind&>(*this); }

  // Steps the newest branches first, which keeps the list of waiting branches short.
  // With a constant side, a branch stays in registers.
  template <size_t kSide>
  void step() {
    check_cancelled();
    std::vector<Branch>& waiting = waiting_[kSide];
    const size_t taken = std::min(waiting.size(), kMostLanes);
    Lanes<Branch> branches;
    Lanes<Range> rows;
    Lanes<std::array<Range, 4>> extended;
    size_t size = 0;
    for (const Branch& branch : std::span(waiting).last(taken)) {
      branches[size] = branch;
      rows[size] = {branch.firsts[kSide], branch.firsts[kSide] + branch.size};
      const bool is_wanted = rules_.most_cost == UINT64_MAX ||
                             ++result_.costs[kind().pattern_of(branch)] <= rules_.most_cost;
      size += is_wanted ? 1 : 0;
    }
    waiting.resize(waiting.size() - taken);
    if (rules_.bases)
      steppers_[kSide]->extend_four(std::span(rows).first(size), letters_, extended.data());
    for (size_t lane = 0; lane < size; ++lane) {
      const auto& four = extended[lane];
      if (rules_.bases && four[0].size() + four[1].size() + four[2].size() + four[3].size() ==
                              rows[lane].size()) [[likely]] {
        kind().branch_to_bases(branches[lane], kSide, four);
      } else {
        branch_to_any(branches[lane], kSide, rows[lane]);
      }
    }
  }

  [[gnu::noinline]] void branch_to_any(const Branch& branch, size_t side, Range rows) {
    Extensions all;
    steppers_[side]->extend_all(rows, all);
    result_.costs[kind().pattern_of(branch)] += kStepsPerByte * all.list().size();
    std::ranges::sort(all.list(), std::greater(), &Extensions::Extension::byte);
    uint64_t smaller = rows.size();
    for (const Extensions::Extension& one : all.list()) {
      if (one.rows().size() > smaller) fail_damaged();
      smaller -= one.rows().size();
      kind().branch_to_byte(branch, side, one.byte, one.rows(), smaller);
    }
  }

  std::array<const Stepper*, 2> steppers_;  // by side
  Scheme scheme_;
  Range all_;
  std::optional<uint8_t> separator_;  // if no document holds it
  uint64_t rare_length_;
  uint64_t steps_per_candidate_;
  std::array<uint8_t, 4> letters_ = {'A', 'C', 'G', 'T'};
  bool has_both_spellings_ = false;             // whether the text contains both T and U
  std::array<std::vector<Branch>, 2> waiting_;  // by side
  SchemeResult result_;
};

}  // namespace calzone
