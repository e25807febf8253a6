// Backward search (Ferragina and Manzini, 2000): the rows of a pattern's occurrences, found from its
// last byte to its first, over any representation of the BWT.
#pragma once

#include <array>

#include "src/backend/engine.hpp"
#include "src/base/error.hpp"
#include "src/fm/representation.hpp"
#include "src/fm/short_strings.hpp"

namespace calzone {

template <Representation Bwt>
class BackwardSearch {
 public:
  explicit BackwardSearch(uint64_t text_length) : all_{0, text_length + 1} {}

  BackwardSearch(Bwt bwt, uint64_t text_length, const Job& job)
      : all_{0, text_length + 1}, bwt_(std::move(bwt)) {
    const auto extend = [&](Rows rows, uint8_t byte) { return bwt_.extend(rows, byte); };
    table_ = ShortStrings(all_, extend, section_bytes(bwt_) / kTableShare, job);
  }

  const Bwt& bwt() const { return bwt_; }

  // After each step, calls passed(rows, number of bytes still to match).
  template <class Passed>
  [[gnu::always_inline]] Rows find(Bytes pattern, Passed passed) const {
    Rows rows = all_;
    size_t left = pattern.size();
    if (const uint64_t entry = table_.entry(pattern); entry != ShortStrings::kNoEntry) {
      rows = table_.rows(entry);
      left -= table_.length();
    }
    while (left > 0 && !rows.empty()) {
      if constexpr (Scouting<Bwt>) bwt_.scout(rows, pattern.first(left));
      rows = bwt_.extend(rows, pattern[--left]);
      passed(rows, left);
    }
    return within_text(rows);
  }

  [[gnu::always_inline]] Rows find(Bytes pattern) const {
    return find(pattern, [](Rows, size_t) {});
  }

  [[gnu::always_inline]] void count_batch(const Batch& batch, std::span<uint64_t> counts) const {
    std::array<Lane, kLanes> lanes;
    std::array<uint32_t, kLanes> complete;
    size_t active = 0;
    Queue queue(*this, batch);
    for (uint64_t idle = 0; active > 0 || !queue.empty(); ++idle) {
      while (active < kLanes && !queue.empty()) {
        Lane& lane = lanes[active];
        active += go_on(lane, queue.pop(lane, counts)) ? 1 : 0;
      }
      for (size_t at = 0; at < active; ++at) bwt_.prefetch(lanes[at].search);
      // Listing the complete steps, rather than branching on each, spares the branch predictor.
      size_t listed = 0;
      for (uint32_t at = 0; at < active; ++at) {
        complete[listed] = at;
        listed += bwt_.advance(lanes[at].search) ? 1 : 0;
      }
      if (listed > 0) idle = 0;
      if (idle > kMostAdvances) fail_damaged();
      while (listed > 0) {
        Lane& lane = lanes[complete[--listed]];
        if (!go_on(lane, bwt_.rows_of(lane.search))) lane = lanes[--active];
      }
    }
  }

  void fields(Fields& field) {
    field("bwt", bwt_);
    field("table", table_);
  }

 private:
  // The table of short strings adds at most one part in this many to the BWT.
  static constexpr uint64_t kTableShare = 25;
  static constexpr size_t kLanes = 48;

  struct Lane {
    typename Bwt::Search search;
    const uint8_t* pattern;
    size_t left;
    uint64_t* count;
  };

  // The patterns that wait for a lane. The first few have their table entries on the way.
  class Queue {
   public:
    Queue(const BackwardSearch& owner, const Batch& batch) : owner_(owner), batch_(batch) {
      for (size_t index = 0; index < kAhead; ++index) look_up(index);
    }

    bool empty() const { return next_ == batch_.size(); }

    Rows pop(Lane& lane, std::span<uint64_t> counts) {
      const uint64_t entry = entries_[next_ % kAhead];
      lane.pattern = batch_.patterns[next_];
      lane.left = batch_.lengths[next_];
      lane.count = &counts[next_];
      look_up(next_++ + kAhead);
      if (entry == ShortStrings::kNoEntry) return owner_.all_;
      lane.left -= owner_.table_.length();
      return owner_.table_.rows(entry);
    }

   private:
    static constexpr size_t kAhead = 8;

    void look_up(size_t index) {
      if (index + kAhead < batch_.size()) prefetch(&batch_[index + kAhead].back());
      if (index >= batch_.size()) return;
      const uint64_t entry = entries_[index % kAhead] = owner_.table_.entry(batch_[index]);
      if (entry != ShortStrings::kNoEntry) owner_.table_.prefetch(entry);
    }

    const BackwardSearch& owner_;
    const Batch& batch_;
    size_t next_ = 0;
    std::array<uint64_t, kAhead> entries_{};
  };

  // Begins the lane's next step, or else gives its answer and says so with false.
  bool go_on(Lane& lane, Rows rows) const {
    if (lane.left == 0 || rows.empty()) {
      *lane.count = within_text(rows).size();
      return false;
    }
    lane.search = bwt_.begin_search(rows, lane.pattern[--lane.left]);
    return true;
  }

  // Changes nothing in a sound index.
  Rows within_text(Rows rows) const { return {rows.begin, std::min(rows.end, all_.end)}; }

  Rows all_;
  Bwt bwt_;
  ShortStrings table_;
};

}  // namespace calzone
