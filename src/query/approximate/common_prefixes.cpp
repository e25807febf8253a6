#include "src/query/approximate/common_prefixes.hpp"

#include "src/construct/suffix_array.hpp"

namespace calzone {

void CommonPrefixes::set_text(Bytes text) {
  text_ = text;
  bytes_compared_ = 0;
  is_cut_ = false;
}

uint64_t CommonPrefixes::compare(uint64_t in_text, uint64_t in_pattern, uint64_t most) const {
  const uint8_t* const one = text_.data() + in_text;
  const uint8_t* const other = pattern_.data() + in_pattern;
  uint64_t same = 0;
  for (; same + 8 <= most; same += 8) {
    const uint64_t differs =
        load_unaligned<uint64_t>(one + same) ^ load_unaligned<uint64_t>(other + same);
    if (differs != 0) return same + std::countr_zero(differs) / 8;
  }
  while (same < most && one[same] == other[same]) ++same;
  return same;
}

uint64_t CommonPrefixes::long_length(uint64_t in_text, uint64_t in_pattern, uint64_t most) {
  // Comparing this many bytes takes as long as indexing one.
  constexpr uint64_t kComparedPerByte = 256;
  if (bytes_compared_ < kComparedPerByte * (text_.size() + pattern_.size())) {
    const uint64_t same = compare(in_text, in_pattern, most);
    bytes_compared_ += same;
    return same;
  }
  if (suffixes_.empty()) index_pattern();
  if (!is_cut_) cut_text();
  for (uint64_t same = 0;;) {
    const uint64_t compared =
        compare(in_text + same, in_pattern + same, std::min(most - same, kStride));
    if ((same += compared) == most || compared < kStride) return same;
    const uint64_t position = in_text + same;
    const auto copy = std::ranges::upper_bound(copies_, position, {}, &Copy::end);
    if (copy == copies_.end() || copy->from > position) continue;
    const auto [low, high] =
        std::minmax(rows_[copy->source + position - copy->from], rows_[in_pattern + same]);
    same += std::min({lcp_.least({low + 1, high + 1}), copy->end - position, most - same});
  }
}

// The LCP values are found in the pattern's order (Kasai and others, 2001).
void CommonPrefixes::index_pattern() {
  std::vector<uint64_t> suffixes;
  SuffixArray(pattern_, Job(1)).visit([&](auto all) { suffixes.assign(all.begin(), all.end()); });
  rows_.resize(suffixes.size());
  for (uint64_t row = 0; row < suffixes.size(); ++row) rows_[suffixes[row]] = row;
  std::vector<uint64_t> lcp(suffixes.size());
  for (uint64_t position = 0, same = 0; position < pattern_.size(); ++position) {
    const uint64_t before = suffixes[rows_[position] - 1];
    while (std::max(position, before) + same < pattern_.size() &&
           pattern_[position + same] == pattern_[before + same])
      ++same;
    lcp[rows_[position]] = same;
    same -= same > 0 ? 1 : 0;
  }
  lcp_ = Minima(std::move(lcp));
  suffixes_ = std::move(suffixes);
}

void CommonPrefixes::cut_text() {
  copies_.clear();
  for (uint64_t from = 0, size = 0; from < text_.size(); from += std::max<uint64_t>(size, 1)) {
    std::span<const uint64_t> matching = suffixes_;
    for (size = 0; from + size < text_.size(); ++size) {
      const auto next_byte = [&](uint64_t suffix) {
        return suffix + size < pattern_.size() ? int{pattern_[suffix + size]} : -1;
      };
      const int byte = text_[from + size];
      const auto first = std::ranges::lower_bound(matching, byte, {}, next_byte);
      const auto last = std::ranges::upper_bound(first, matching.end(), byte, {}, next_byte);
      if (first == last) break;
      matching = {first, last};
    }
    if (size >= kStride) copies_.push_back({from, from + size, matching.front()});
  }
  is_cut_ = true;
}

}  // namespace calzone
