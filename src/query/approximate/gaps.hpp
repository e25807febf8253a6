// Chooses among the alignments of a pattern that have a few edits. The best has the least distance,
// then the fewest gaps, then the fewest letters in gaps, and then the leftmost gap.
//
// A gap can move left past matching letters at no cost. So the search reads from right to left, and
// tries a substitution or a gap only where the letters differ.
#pragma once

#include <optional>

#include "src/query/approximate/band.hpp"

namespace calzone {

struct GappedAlignment {
  struct Gap {
    uint64_t in_text = 0;  // the offset at which it starts
    unsigned size = 0;
    bool is_deletion = false;  // the pattern lacks these letters of the text
  };

  uint64_t text_length = 0;
  unsigned distance = 0;
  unsigned gap_count = 0;
  std::array<Gap, Tolerance::kMostEdits> gaps = {};  // from left to right

  // Orders alignments by their gaps. It is 0 for none.
  uint8_t gap_rank() const {
    return static_cast<uint8_t>(4 * gap_count + gaps[0].size + gaps[1].size + gaps[2].size);
  }

  bool is_better_than(const GappedAlignment& other) const {
    const auto order = [](const GappedAlignment& one) {
      return std::tuple(one.distance, one.gap_rank(), one.gaps[0].in_text, one.gaps[1].in_text,
                        one.gaps[2].in_text, one.text_length);
    };
    return order(*this) < order(other);
  }
};

// is_same(offset in the pattern, offset in the text) says whether two letters match.
template <class IsSame>
class GapSearch {
 public:
  GapSearch(uint64_t pattern_length, unsigned most_edits, IsSame is_same)
      : pattern_length_(pattern_length), most_edits_(most_edits), is_same_(is_same) {}

  // Considers the alignments of the whole pattern to this many letters of the text.
  void try_length(uint64_t length) {
    if (can_meet(pattern_length_, length, most_edits_)) extend(pattern_length_, length, {length});
  }

  // Considers each length that may_end(length) accepts.
  template <class MayEnd>
  void try_lengths(MayEnd may_end) {
    if (may_end(pattern_length_)) try_length(pattern_length_);
    if (best_ && best_->gap_count == 0 && best_->distance == most_edits_) return;
    for (uint64_t length = pattern_length_ - most_edits_; length <= pattern_length_ + most_edits_;
         ++length) {
      if (length != pattern_length_ && may_end(length)) try_length(length);
    }
  }

  const std::optional<GappedAlignment>& best() const { return best_; }

 private:
  static bool can_meet(uint64_t in_pattern, uint64_t in_text, unsigned edits) {
    return in_pattern - in_text + edits <= 2 * uint64_t{edits};
  }

  // `right` aligns all but the first `in_pattern` and `in_text` letters.
  void extend(uint64_t in_pattern, uint64_t in_text, const GappedAlignment& right) {
    const unsigned left = most_edits_ - right.distance;
    const uint64_t most = std::min(in_pattern, in_text);
    uint64_t same = 0;
    while (same < most && is_same_(in_pattern - 1 - same, in_text - 1 - same)) ++same;
    in_pattern -= same;
    in_text -= same;
    if (in_pattern + in_text == 0) {
      if (!best_ || right.is_better_than(*best_)) best_ = right;
      return;
    }
    if (left == 0) return;
    GappedAlignment next = right;
    ++next.distance;
    if (same < most && can_meet(in_pattern, in_text, left - 1))
      extend(in_pattern - 1, in_text - 1, next);
    next.gaps = {GappedAlignment::Gap(), right.gaps[0], right.gaps[1]};
    ++next.gap_count;
    for (unsigned size = 1; size <= left; ++size) {
      next.distance = right.distance + size;
      next.gaps[0] = {in_text, size, false};
      if (in_pattern >= size && can_meet(in_pattern - size, in_text, left - size))
        extend(in_pattern - size, in_text, next);
      next.gaps[0] = {in_text - size, size, true};
      if (in_text >= size && can_meet(in_pattern, in_text - size, left - size))
        extend(in_pattern, in_text - size, next);
    }
  }

  uint64_t pattern_length_;
  unsigned most_edits_;
  IsSame is_same_;
  std::optional<GappedAlignment> best_;
};

}  // namespace calzone
