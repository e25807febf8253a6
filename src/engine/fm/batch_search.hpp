// Backward search for many patterns at once, so that their cache misses overlap.
#pragma once

#include <array>

#include "src/engine/engine.hpp"
#include "src/engine/fm/backward_search.hpp"

namespace calzone {

template <Representation Bwt>
class BatchSearch {
 public:
  // If `rows` is not null, it receives the rows of each pattern.
  BatchSearch(const BackwardSearch<Bwt>& search, const Batch& batch, std::span<uint64_t> counts,
              Rows* rows)
      : search_(search), bwt_(search.bwt()), batch_(batch), counts_(counts), rows_(rows) {}

  [[gnu::always_inline]] void run() {
    for (size_t index = 0; index < kAhead; ++index) look_up(index);
    while (next_ < batch_.size() || searching_ + walking_ > 0) {
      while (next_ < batch_.size() && searching_ + walking_ < kLanes) start();
      if (walking_ > 0) step_walks();
      if (searching_ > 0) step_searches();
    }
  }

 private:
  static constexpr size_t kLanes = Bwt::kOffers.lanes;
  // The number of waiting patterns whose table entries are being prefetched.
  static constexpr size_t kAhead = 8;

  struct Task {
    const uint8_t* pattern;
    size_t left;
    uint64_t* count;
  };

  void finish(const Task& task, Range places) {
    const Rows rows = search_.within_text(rows_at(bwt_, places));
    *task.count = rows.size();
    if (rows_ != nullptr) rows_[task.count - counts_.data()] = rows;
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
    const Task task = {batch_.patterns[next_],
                       batch_.lengths[next_] - (tabled ? search_.table().length() : 0),
                       &counts_[next_]};
    look_up(next_++ + kAhead);
    go_on(task, places_of(bwt_, tabled ? search_.table().rows(entry) : search_.all_rows()));
  }

  // Assigns the task to a lane for its next step. A range of one row needs no rank queries for a
  // given byte. It takes plain LF steps, which are half the work, and compares the symbols with the
  // pattern.
  [[gnu::always_inline]] void go_on(Task task, Range places) {
    if (task.left == 0 || places.empty()) return finish(task, places);
    if (!Bwt::kOffers.walks_forward && places.size() == 1) {
      walks_[walking_] = places.begin;
      walk_tasks_[walking_++] = task;
      return;
    }
    ranges_[searching_] = places;
    bytes_[searching_] = task.pattern[--task.left];
    search_tasks_[searching_++] = task;
  }

  [[gnu::always_inline]] void step_searches() {
    const size_t size = std::exchange(searching_, 0);
    extend_many(bwt_, std::span(ranges_).first(size), bytes_.data());
    for (size_t at = 0; at < size; ++at) go_on(search_tasks_[at], ranges_[at]);
  }

  [[gnu::always_inline]] void step_walks() {
    size_t size = walking_;
    step_many(bwt_, std::span(walks_).first(size));
    // Backwards, so that the lane that fills a gap has had its turn.
    for (size_t at = size; at-- > 0;) {
      Task& task = walk_tasks_[at];
      const bool is_same = symbol_in(walks_[at]) == symbol_of(task.pattern[--task.left]);
      if (is_same && task.left > 0) continue;
      finish(task, {place_in(walks_[at]), place_in(walks_[at]) + (is_same ? 1 : 0)});
      task = walk_tasks_[--size];
      walks_[at] = walks_[size];
    }
    walking_ = size;
  }

  const BackwardSearch<Bwt>& search_;
  const Bwt& bwt_;
  const Batch& batch_;
  std::span<uint64_t> counts_;
  Rows* rows_;
  size_t next_ = 0;
  size_t searching_ = 0;
  size_t walking_ = 0;
  std::array<uint64_t, kAhead> entries_{};
  Lanes<Range, kLanes> ranges_;
  Lanes<uint8_t, kLanes> bytes_;
  Lanes<Task, kLanes> search_tasks_;
  Lanes<uint64_t, kLanes> walks_;
  Lanes<Task, kLanes> walk_tasks_;
};

}  // namespace calzone
