// Finds the length of the common prefix of a suffix of a text and a suffix of a pattern.
//
// Bytes are compared directly until that has taken too long, as it does in a run of one letter.
// The text is then cut into the longest pieces that occur in the pattern. A common prefix crosses
// at most three pieces, and the pattern's LCP array jumps over each (Galil and Giancarlo, 1986).
#pragma once

#include <vector>

#include "src/base/bytes.hpp"
#include "src/succinct/minima.hpp"

namespace calzone {

class CommonPrefixes {
 public:
  explicit CommonPrefixes(Bytes pattern) : pattern_(pattern) {}

  void set_text(Bytes text);

  // Returns at most `most`, which must not exceed the length of either suffix.
  uint64_t length(uint64_t in_text, uint64_t in_pattern, uint64_t most) {
    if (most == 0 || text_[in_text] != pattern_[in_pattern]) return 0;
    const uint64_t same = compare(in_text, in_pattern, std::min(most, kStride));
    return same < kStride ? same : long_length(in_text, in_pattern, most);
  }

 private:
  static constexpr uint64_t kStride = 32;

  // text[from..end) equals the pattern's bytes from offset `source` on.
  struct Copy {
    uint64_t from;
    uint64_t end;
    uint64_t source;
  };

  uint64_t compare(uint64_t in_text, uint64_t in_pattern, uint64_t most) const;
  uint64_t long_length(uint64_t in_text, uint64_t in_pattern, uint64_t most);
  void index_pattern();
  void cut_text();

  Bytes pattern_;
  Bytes text_;
  uint64_t bytes_compared_ = 0;
  std::vector<uint64_t> suffixes_;  // of the pattern, sorted
  std::vector<uint64_t> rows_;      // their inverse
  Minima lcp_;
  std::vector<Copy> copies_;  // only those of kStride bytes or more
  bool is_cut_ = false;
};

}  // namespace calzone
