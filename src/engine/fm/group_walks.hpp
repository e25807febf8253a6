// The first stage of locating in a BWT with long runs. Adjacent rows with the same symbol stay
// adjacent after an LF step, so they walk as one group until their symbols differ. In a repetitive
// text, most groups never split.
#pragma once

#include <array>
#include <vector>

#include "src/engine/fm/locate_walks.hpp"

namespace calzone {

template <Walking Bwt>
class GroupWalks {
 public:
  GroupWalks(const Bwt& bwt, const Samples& samples, Basics basics)
      : bwt_(bwt), samples_(samples), state_(basics) {}

  // `answers` holds the rows from `first_row` on. Each becomes a word of WalkState, for
  // SampleWalks to finish.
  [[gnu::always_inline]] void walk(uint64_t first_row, std::span<uint64_t> answers) {
    if (state_.most_steps() > WalkState::kMostPausedSteps) return;
    arrive({first_row, 0, answers});
    std::array<Lane, kLanes> lanes;
    size_t active = 0;
    while (active > 0 || !waiting_.empty()) {
      for (; active < kLanes && !waiting_.empty(); waiting_.pop_back()) {
        lanes[active++] = {bwt_.begin_walk(waiting_.back().row), waiting_.back()};
      }

      size_t complete = 0;
      std::array<Group, kLanes> moved;
      const auto fetch = [&](size_t at) { bwt_.prefetch(lanes[at].walk); };
      in_turn_backwards(
          active, kBlockPace.for_disk(bwt_.is_guarded()),
          fetch, [&](size_t at) __attribute__((always_inline)) {
            const auto [row, steps, members] = lanes[at].group;
            const uint64_t together = bwt_.advance_group(lanes[at].walk, members.size());
            if (together == 0) return;
            moved[complete] = {bwt_.row_of(lanes[at].walk), steps + 1, members.first(together)};
            samples_.prefetch_row(moved[complete++].row);
            keep({row + together, steps, members.subspan(together)});
            lanes[at] = lanes[--active];
          });
      for (size_t at = 0; at < complete; ++at) arrive(moved[at]);
    }
  }

 private:
  static constexpr size_t kLanes = 32;
  // Smaller groups are faster as single walks.
  static constexpr size_t kLeastMembers = 3;

  struct Group {
    uint64_t row;
    uint64_t steps;
    std::span<uint64_t> members;
  };

  struct Lane {
    typename Bwt::Walk walk;
    Group group;
  };

  [[gnu::always_inline]] void arrive(Group group) {
    if (group.steps > state_.most_steps()) {
      if (!std::ranges::all_of(group.members, WalkState::has_met)) fail_damaged();
      return;
    }
    if (group.members.size() >= kLeastMembers) {
      samples_.for_each_in({group.row, group.row + group.members.size()},
                           [&](uint64_t row, uint64_t index) {
                             group.members[row - group.row] = state_.met(index, group.steps);
                           });
    }
    keep(group);
  }

  // A member that has reached a sample stays in the group until it is at one end, and is then
  // dropped.
  [[gnu::always_inline]] void keep(Group group) {
    auto& [row, steps, members] = group;
    for (; !members.empty() && WalkState::has_met(members.front()); ++row)
      members = members.subspan(1);
    while (!members.empty() && WalkState::has_met(members.back()))
      members = members.first(members.size() - 1);
    if (members.size() >= kLeastMembers) return waiting_.push_back(group);
    for (uint64_t& member : members) member = WalkState::paused(row++, steps);
  }

  const Bwt& bwt_;
  const Samples& samples_;
  WalkState state_;
  std::vector<Group> waiting_;
};

}  // namespace calzone
