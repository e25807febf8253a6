// Backward search for many patterns at once, so that their cache misses overlap.
#pragma once

#include <array>

#include "src/backend/engine.hpp"
#include "src/fm/backward_search.hpp"
#include "util/error.hpp"

namespace calzone {

template <Representation Bwt>
class BatchSearch {
 public:
  // Unless `firsts` is null, it gets the first row of each pattern that occurs.
  BatchSearch(const BackwardSearch<Bwt>& search, const Batch& batch, std::span<uint64_t> counts,
              uint64_t* firsts)
      : search_(search), bwt_(search.bwt()), batch_(batch), counts_(counts), firsts_(firsts) {}

  [[gnu::always_inline]] void run() {
    for (size_t index = 0; index < kAhead; ++index) look_up(index);
    for (uint64_t idle = 0; next_ < batch_.size() || searching_ + walking_ > 0;) {
      while (next_ < batch_.size() && searching_ + walking_ < kLanes) start();

      const size_t completed = advance_walks();
      idle = completed + advance_searches() > 0 ? 0 : idle + 1;
      if (idle > kMostAdvances) fail_damaged();
    }
  }

 private:
  static constexpr size_t kLanes = 96;
  // Waiting patterns whose table entries are on their way.
  static constexpr size_t kAhead = 8;

  struct Task {
    const uint8_t* pattern;
    size_t left;
    uint64_t* count;
  };

  template <class Step>
  struct Lane {
    Step step;
    Task task;
  };

  void finish(const Task& task, uint64_t first_row, uint64_t rows) {
    *task.count = rows;
    if (firsts_ != nullptr) firsts_[task.count - counts_.data()] = first_row;
  }

  void look_up(size_t index) {
    if (index + kAhead < batch_.size()) prefetch(&batch_[index + kAhead].back());
    if (index >= batch_.size()) return;
    const uint64_t entry = entries_[index % kAhead] = search_.table().entry(batch_[index]);
    if (entry != ShortStrings::kNoEntry) search_.table().prefetch(entry);
  }

  [[gnu::always_inline]] void start() {
    const uint64_t entry = entries_[next_ % kAhead];
    const bool tabled = entry != ShortStrings::kNoEntry;
    auto& lane = searches_[searching_];
    lane.task = {batch_.patterns[next_],
                 batch_.lengths[next_] - (tabled ? search_.table().length() : 0), &counts_[next_]};
    look_up(next_++ + kAhead);
    searching_ += go_on(lane, tabled ? search_.table().rows(entry) : search_.all_rows()) ? 1 : 0;
  }

  // Begins the lane's next step, or says with false that the lane is free. One row needs no ranks
  // of a given byte: it walks back through the text, for half the work, and compares what it reads.
  [[gnu::always_inline]] bool go_on(Lane<typename Bwt::Search>& lane, Rows rows) {
    if (lane.task.left == 0 || rows.empty()) {
      finish(lane.task, rows.begin, search_.within_text(rows).size());
      return false;
    }
    if (!Forward<Bwt> && rows.size() == 1) {
      walks_[walking_++] = {bwt_.begin_walk(rows.begin), lane.task};
      return false;
    }
    lane.step = bwt_.begin_search(rows, lane.task.pattern[--lane.task.left]);
    return true;
  }

  // These two give the number of steps that they completed.

  [[gnu::always_inline]] size_t advance_searches() {
    // Listing the complete steps, rather than branching on each, spares the branch predictor.
    std::array<size_t, kLanes> complete;
    size_t listed = 0;
    in_turn(
        searching_, Bwt::kPace, [&](size_t at) { bwt_.prefetch(searches_[at].step); },
        [&](size_t at) {
          complete[listed] = at;
          listed += bwt_.advance(searches_[at].step) ? 1 : 0;
        });
    // Backwards, so that the lane that fills a gap has had its turn.
    for (size_t at = listed; at-- > 0;) {
      auto& lane = searches_[complete[at]];
      if (!go_on(lane, bwt_.rows_of(lane.step))) lane = searches_[--searching_];
    }
    return listed;
  }

  [[gnu::always_inline]] size_t advance_walks() {
    size_t completed = 0;
    const auto fetch = [&](size_t at) { bwt_.prefetch(walks_[at].step); };
    in_turn_backwards(walking_, Bwt::kPace, fetch, [&](size_t at) {
      auto& lane = walks_[at];
      const uint64_t complete = bwt_.advance(lane.step) ? 1 : 0;
      const uint64_t left = lane.task.left;
      const uint64_t difference =
          (bwt_.symbol_read(lane.step) ^ symbol_of(lane.task.pattern[left - 1])) & -complete;
      lane.task.left = left - complete;
      completed += complete;
      if (difference != 0 || left == complete) [[unlikely]] {
        finish(lane.task, bwt_.row_of(lane.step), difference == 0 ? 1 : 0);
        lane = walks_[--walking_];
      }
    });
    return completed;
  }

  const BackwardSearch<Bwt>& search_;
  const Bwt& bwt_;
  const Batch& batch_;
  std::span<uint64_t> counts_;
  uint64_t* firsts_;
  size_t next_ = 0;
  size_t searching_ = 0;
  size_t walking_ = 0;
  std::array<uint64_t, kAhead> entries_{};
  std::array<Lane<typename Bwt::Search>, kLanes> searches_;
  std::array<Lane<typename Bwt::Walk>, kLanes> walks_;
};

}  // namespace calzone
