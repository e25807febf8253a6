// The edit distance from a pattern of bases to the text at each of several neighbouring starts.
//
// It works from the pattern's end to its start, so that one pass serves all the starts. For each
// number of errors, it finds how far each diagonal of the distance table reaches (Landau and
// Vishkin, 1989), and compares eight bases at a time.
#pragma once

#include "src/base/vectors.hpp"
#include "src/query/approximate/bases.hpp"

namespace calzone {

class StartDistances {
 public:
  static constexpr size_t kMostStarts = 64;

  StartDistances(std::span<const BaseSet> pattern, unsigned most_edits)
      : length_(std::ssize(pattern)), most_edits_(most_edits), pattern_(kPadding + pattern.size()) {
    std::ranges::copy(pattern, &pattern_[kPadding]);
  }

  // Returns whether the text has only bases. Other bytes match nothing.
  bool set_text(Bytes text, const BaseTable& bases) {
    text_.resize(text.size() + 2 * kPadding);
    BaseSet* const sets = &text_[kPadding];
    const uint8_t other_t = bases['U'] != 0 ? 'U' : 'T';
    std::ranges::copy(text, sets);
    std::fill_n(sets + text.size(), kPadding, 'A');
    uint32_t others = 0;
    for (size_t at = 0; at < text.size(); at += sizeof(Chars)) {
      const auto bytes = load_unaligned<Chars>(sets + at);
      const auto some = ((bytes == 'A') & 1) | ((bytes == 'C') & 2) | ((bytes == 'G') & 4) |
                        (((bytes == 'T') | (bytes == other_t)) & 8);
      std::memcpy(sets + at, &some, sizeof some);
      others |= true_bytes(some == 0);
    }
    std::fill_n(sets + text.size(), kPadding, 0);
    return others == 0;
  }

  // Sets out[i] for the start `first` + i, to most_edits + 1 if it is further. With
  // `needs_only_nearest`, all but the nearest may count as that far.
  void measure(uint64_t first, std::span<uint8_t> out, bool needs_only_nearest) const {
    // A later start has too little text after it.
    const int64_t starts = std::min<int64_t>(
        std::ssize(out), std::ssize(text_) - 2 * kPadding + most_edits_ + 1 - length_ - first);
    std::ranges::fill(out, most_edits_ + 1);
    if (starts <= 0) return;
    // The number of bases of the pattern that are left on each diagonal.
    std::array<int64_t, kMostStarts + 2 * Tolerance::kMostErrors> all;
    int64_t* const left = &all[Tolerance::kMostErrors];
    // A start that has arrived stays so, and comes one nearer for each further number of errors.
    uint8_t arrived = 0;
    for (int64_t errors = 0; errors <= most_edits_; ++errors) {
      const int64_t margin = most_edits_ - errors;
      int64_t before = errors == 0 ? 0 : left[-margin - 1];
      for (int64_t diagonal = -margin; diagonal < starts + margin; ++diagonal) {
        int64_t from = length_;
        if (errors > 0) {
          from = std::min(std::min(before, left[diagonal]) - 1, left[diagonal + 1]);
          before = left[diagonal];
        }
        left[diagonal] = past_matches(first + diagonal, std::max<int64_t>(from, 0));
      }
      for (int64_t start = 0; start < starts; ++start) {
        const uint8_t has_arrived = left[start] == 0 ? 1 : 0;
        out[start] -= has_arrived;
        arrived |= has_arrived;
      }
      if (arrived != 0 && needs_only_nearest) {
        for (uint8_t& distance : out)
          distance = pick<uint8_t>(distance == most_edits_, static_cast<uint8_t>(errors), distance);
        return;
      }
    }
  }

 private:
  static constexpr int64_t kPadding = 16;

  int64_t past_matches(uint64_t start, int64_t left) const {
    constexpr uint64_t kLows = 0x0101010101010101;
    const BaseSet* const pattern = pattern_.data() + (kPadding - 8);
    const BaseSet* const text = text_.data() + (kPadding - 8 + start);
    for (;; left -= 8) {
      const uint64_t common =
          load_unaligned<uint64_t>(pattern + left) & load_unaligned<uint64_t>(text + left);
      const uint64_t differs = ~(common + 0x7F * kLows) & 0x80 * kLows;
      if (differs != 0) return left - std::countl_zero(differs) / 8;
    }
  }

  int64_t length_;
  int64_t most_edits_;
  // Both have empty sets around them.
  std::vector<BaseSet> pattern_;
  std::vector<BaseSet> text_;
};

}  // namespace calzone
