// Chooses among the alignments of a pattern that have a few edits. The best has the least distance,
// then the fewest gaps, then the fewest letters in gaps, and then the leftmost gap.
//
// A gap can move left past matching letters at no cost. So the search reads from right to left, and
// tries a substitution or a gap only where the letters differ.
#pragma once

#include <optional>

#include "src/base/bits.hpp"
#include "src/query/approximate/band.hpp"

namespace calzone {

struct GappedAlignment {
  struct Gap {
    uint64_t in_text : 56;  // the offset at which it starts
    unsigned size : 7;
    bool is_deletion : 1;  // the pattern lacks these letters of the text
  };

  uint64_t text_length = 0;
  unsigned distance = 0;
  unsigned gap_count = 0;
  unsigned gap_letters = 0;
  std::array<Gap, Tolerance::kMostErrors> gaps = {};  // from right to left

  // Orders alignments by their gaps. It is 0 for none.
  uint8_t gap_rank() const { return static_cast<uint8_t>(8 * gap_count + gap_letters); }

  // Neither part falls as an alignment grows.
  std::pair<unsigned, uint8_t> cost() const { return {distance, gap_rank()}; }

  bool is_better_than(const GappedAlignment& other) const {
    if (cost() != other.cost()) return cost() < other.cost();
    for (size_t at = gap_count; at-- > 0;) {
      if (gaps[at].in_text != other.gaps[at].in_text)
        return gaps[at].in_text < other.gaps[at].in_text;
    }
    return text_length < other.text_length;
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
    own_ = {length};
    if (can_meet(pattern_length_, length, most_edits_)) extend(pattern_length_, length);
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

  // `own_` aligns all but the first `in_pattern` and `in_text` letters.
  void extend(uint64_t in_pattern, uint64_t in_text) {
    if (best_ && own_.cost() > best_->cost()) return;
    const unsigned left = most_edits_ - own_.distance;
    const uint64_t most = std::min(in_pattern, in_text);
    uint64_t same = 0;
    while (same < most && is_same_(in_pattern - 1 - same, in_text - 1 - same)) ++same;
    in_pattern -= same;
    in_text -= same;
    if (in_pattern + in_text == 0) {
      if (!best_ || own_.is_better_than(*best_)) best_ = own_;
      return;
    }
    if (left == 0) return;
    if (same < most && can_meet(in_pattern, in_text, left - 1)) {
      ++own_.distance;
      extend(in_pattern - 1, in_text - 1);
      --own_.distance;
    }
    GappedAlignment::Gap& gap = own_.gaps[own_.gap_count++];
    for (unsigned size = 1; size <= left; ++size) {
      ++own_.distance;
      ++own_.gap_letters;
      const auto try_gap = [&](uint64_t pattern_left, uint64_t text_left) {
        if (!can_meet(pattern_left, text_left, left - size)) return;
        gap = {text_left & low_bits(56), size % 128, text_left < in_text};
        extend(pattern_left, text_left);
      };
      if (in_pattern >= size) try_gap(in_pattern - size, in_text);
      if (in_text >= size) try_gap(in_pattern, in_text - size);
    }
    own_.distance -= left;
    own_.gap_letters -= left;
    --own_.gap_count;
  }

  uint64_t pattern_length_;
  unsigned most_edits_;
  IsSame is_same_;
  GappedAlignment own_;
  std::optional<GappedAlignment> best_;
};

}  // namespace calzone
