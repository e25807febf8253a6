// Maps a shard's local document numbers to numbers in the whole index. The numbers ascend, and have
// gaps where removed documents were dropped.
#pragma once

#include <vector>

#include "src/base/bits.hpp"
#include "src/base/range.hpp"

namespace calzone {

class Numbering {
 public:
  uint64_t size() const { return ends_.empty() ? 0 : ends_.back(); }
  const std::vector<Range>& runs() const { return runs_; }

  // The numbers must be higher than all earlier ones.
  void append(Range numbers) {
    if (numbers.empty()) return;
    const uint64_t end = size() + numbers.size();
    if (runs_.empty() || runs_.back().end != numbers.begin) {
      runs_.push_back(numbers);
      ends_.push_back(end);
    }
    runs_.back().end = numbers.end;
    ends_.back() = end;
  }

  // Returns the number in the whole index of the local document `own`, which must be below size().
  uint64_t operator[](uint64_t own) const {
    const size_t run =
        partition_index(0, ends_.size() - 1, [&](uint64_t at) { return ends_[at] <= own; });
    return runs_[run].end - (ends_[run] - own);
  }

  // How many of the shard's documents have a lower number.
  uint64_t rank(uint64_t number) const {
    const size_t run = std::ranges::upper_bound(runs_, number, {}, &Range::end) - runs_.begin();
    return run == runs_.size() ? size()
                               : ends_[run] - (runs_[run].end - std::max(number, runs_[run].begin));
  }

  bool has(uint64_t number) const { return rank(number + 1) > rank(number); }

  template <class Visit>
  void for_each(Visit visit) const {
    for (const Range run : runs_) {
      for (uint64_t number = run.begin; number < run.end; ++number) visit(number);
    }
  }

 private:
  std::vector<Range> runs_;
  std::vector<uint64_t> ends_;  // the documents up to the end of each run
};

}  // namespace calzone
