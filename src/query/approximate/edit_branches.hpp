// The branches of a search scheme with edits. They are a filter: every match is within the number
// of edits of some row that they report.
//
// A search makes one or two runs, each from its origin to an end of the pattern. A branch has a
// band of the run's distance table in one vector, with a lane for each diagonal. A cell is dropped
// if it has more errors than the scheme allows at its place. The scheme's lower bounds are not
// used, since one match has many alignments.
//
// The rows of a branch include those of its extensions. So once a branch reaches the end of its
// run, only its cells with fewer errors go on, and none if the run is the last.
#pragma once

#include "src/base/vectors.hpp"
#include "src/query/approximate/scheme_walk.hpp"

namespace calzone {

struct EditBranch : BranchRows {
  // Each cell has one more than the errors that are still allowed, or 0. Lane i is for the first
  // depth + i - kMiddle symbols of the run.
  using Cells [[gnu::vector_size(16)]] = int8_t;
  static constexpr uint32_t kMiddle = 7;
  static_assert(Tolerance::kMostErrors < kMiddle);

  uint32_t run;
  uint32_t depth;    // the bytes of the text that this run has taken
  uint32_t earlier;  // those of the first run, if this is the second
  Cells cells;
};

class EditBranches : public SchemeWalk<EditBranches, EditBranch> {
  friend SchemeWalk;
  using Branch = EditBranch;
  using Cells = Branch::Cells;

 public:
  using SchemeWalk::SchemeWalk;

 private:
  static constexpr uint32_t kMiddle = Branch::kMiddle;
  static constexpr uint32_t kPadding = 2 * sizeof(Cells);
  static constexpr uint8_t kNever = INT8_MAX;

  // Its symbols and its floors start at these offsets in `pool_`. A cell must exceed the floor of
  // the symbol that it has just passed, or of the symbol that it inserts a byte before.
  struct Run {
    uint64_t symbols;
    uint64_t floors;
    uint32_t size;
    uint32_t pattern;
    uint32_t length;  // of the pattern
    uint32_t origin;
    uint8_t side;
    bool is_last;
  };

  uint32_t pattern_of(const Branch& branch) const { return runs_[branch.run].pattern; }
  unsigned errors() const { return rules_.tolerance.errors; }

  void start(uint32_t number) {
    const SchemePattern& pattern = patterns_[number];
    const auto length = static_cast<uint32_t>(pattern.symbols.size());
    pool_.resize(pool_.size() + kPadding, kNever);
    const uint64_t middle = pool_.size() + length;
    pool_.insert(pool_.end(), pattern.symbols.rbegin(), pattern.symbols.rend());
    pool_.insert(pool_.end(), pattern.symbols.begin(), pattern.symbols.end());
    pool_.resize(pool_.size() + kPadding, kNever);
    for (const SchemeSearch& search : scheme().searches) {
      Branch branch = {{}, static_cast<uint32_t>(runs_.size()), 0, 0, {}};
      const uint32_t origin = origin_of(pattern, search);
      for (size_t at = 0; at < search.order.size();) {
        const size_t side = side_of(search, at);
        const uint64_t floors = pool_.size();
        for (; at < search.order.size() && side_of(search, at) == side; ++at) {
          const uint32_t goal = goal_of(pattern, search, at);
          pool_.resize(floors + (side == 0 ? origin - goal : goal - origin),
                       static_cast<uint8_t>(errors() - (search.most[at] - '0')));
        }
        runs_.push_back({side == 0 ? middle - origin : middle + origin, floors,
                         static_cast<uint32_t>(pool_.size() - floors), number, length, origin,
                         static_cast<uint8_t>(side), at == search.order.size()});
        pool_.resize(pool_.size() + kPadding, kNever);
      }
      branch.depth = look_up(pattern, search, branch);
      begin_run(branch, static_cast<int8_t>(errors() + 1));
    }
  }

  // The values of the symbols that each lane has passed last, at a depth.
  Cells lanes_at(uint64_t offset, uint32_t depth) const {
    return load_unaligned<Cells>(pool_.data() + offset + depth - kMiddle - 1);
  }

  static Cells above(Cells cells, Cells floors) { return cells & (cells > floors); }
  static Cells greater(Cells one, Cells other) {
    const auto first = reinterpret_cast<Chars>(one);
    const auto second = reinterpret_cast<Chars>(other);
    return reinterpret_cast<Cells>(first > second ? first : second);
  }
  static Cells from_lane_before(Cells cells) {
    return __builtin_shufflevector(Cells{}, cells, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26,
                                   27, 28, 29, 30);
  }
  static Cells from_lane_after(Cells cells) {
    return __builtin_shufflevector(cells, Cells{}, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14,
                                   15, 16);
  }
  static bool has_any(Cells cells) { return true_bytes(cells > 0) != 0; }

  [[gnu::always_inline]] Cells with_deletions(Cells cells, Cells floors) const {
    for (unsigned size = errors(); size > 0; --size)
      cells = greater(cells, above(from_lane_before(cells) - 1, floors));
    return cells;
  }

  [[gnu::noinline]] void begin_run(Branch branch, int8_t cell) {
    branch.cells = Cells{};
    branch.cells[kMiddle] = cell;
    const Run& run = runs_[branch.run];
    branch.cells = with_deletions(branch.cells, lanes_at(run.floors, branch.depth));
    go_on(branch, run);
  }

  [[gnu::always_inline]] void go_on(Branch branch, const Run& run) {
    const auto report = [&] {
      finish(branch, run.pattern,
             static_cast<int32_t>(run.origin - (run.side == 0 ? branch.depth : branch.earlier)));
    };
    const auto made = [&] {
      return errors() + 1 -
             static_cast<uint8_t>(~least_lane(reinterpret_cast<Chars>(~branch.cells)));
    };
    if (is_worth_comparing(branch.size, branch.depth + branch.earlier, run.length, made))
      return report();
    const uint32_t end = run.size + kMiddle - branch.depth;
    if ((true_bytes(branch.cells > 0) >> std::min<uint32_t>(end, sizeof(Cells)) & 1) != 0) {
      if (run.is_last) return report();
      const int8_t cell = branch.cells[end];
      const Branch turned = {branch, branch.run + 1, 0, branch.depth, Cells{}};
      begin_run(turned, cell);
      branch.cells = above(branch.cells, Cells{} + cell);
      if (!has_any(branch.cells)) return;
    }
    wait(branch, run.side);
  }

  // What the extensions of a branch share.
  struct Step {
    const Run& run;
    Cells symbols;
    Cells floors;
    Cells inserted;

    // `differs` is -1 in the lanes whose symbol does not match the new byte.
    Cells without_deletions(Cells cells, Cells differs) const {
      return greater(inserted, above(cells + differs, floors));
    }
  };

  [[gnu::always_inline]] Step advance(Branch& branch) const {
    const Run& run = runs_[branch.run];
    ++branch.depth;
    return {run, lanes_at(run.symbols, branch.depth), lanes_at(run.floors, branch.depth),
            above(from_lane_after(branch.cells) - 1, lanes_at(run.floors, branch.depth + 1))};
  }

  [[gnu::always_inline]] void follow(Branch branch, size_t side, Range rows, uint64_t smaller,
                                     const Step& step, Cells cells) {
    branch.narrow(side, rows, smaller);
    branch.cells = with_deletions(cells, step.floors);
    go_on(branch, step.run);
  }

  [[gnu::always_inline]] void branch_to_bases(Branch branch, size_t side,
                                              const std::array<Range, 4>& four) {
    const Step step = advance(branch);
    std::array<uint64_t, 4> smaller;
    std::array<Cells, 4> cells;
    unsigned wanted = 0;
    for (uint64_t base = 0, sum = 0; base < 4; sum += four[base++].size()) {
      smaller[base] = sum;
      const auto set = static_cast<int8_t>(1 << base);
      cells[base] = step.without_deletions(branch.cells, (step.symbols & set) == 0);
      wanted |= ((four[base].empty() ? 0U : 1U) & (has_any(cells[base]) ? 1U : 0U)) << base;
    }
    for (; wanted != 0; wanted &= wanted - 1) {
      const unsigned base = lowest_one(wanted);
      follow(branch, side, four[base], smaller[base], step, cells[base]);
    }
  }

  void branch_to_byte(Branch branch, size_t side, uint8_t byte, Range rows, uint64_t smaller) {
    const Step step = advance(branch);
    const BaseSet base = rules_.bases ? rules_.bases->text_bases()[byte] : 0;
    if (rules_.bases && base == 0 && !may_cover(byte)) return;
    const Cells cells = step.without_deletions(
        branch.cells, rules_.bases ? (step.symbols & static_cast<int8_t>(base)) == 0
                                   : step.symbols != static_cast<int8_t>(byte));
    if (has_any(cells)) follow(branch, side, rows, smaller, step, cells);
  }

  std::vector<uint8_t> pool_;
  std::vector<Run> runs_;
};

}  // namespace calzone
