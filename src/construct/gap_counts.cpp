#include "src/construct/gap_counts.hpp"

#include <algorithm>

#include "src/base/ahead.hpp"

namespace calzone {

void GapCounts::count(size_t stripe, std::span<const uint32_t> rows) {
  uint16_t* const counts = counts_.data();
  const std::lock_guard lock(stripes_[stripe].mutex);
  for_each_ahead(
      rows.size(), [&](size_t at) { prefetch(counts + rows[at]); },
      [&](size_t at) {
        if (++counts[rows[at]] == 0) stripes_[stripe].carries.push_back(rows[at]);
      });
}

void GapCounts::write(Spool& out) const {
  std::vector<uint64_t> carries;
  for (const Stripe& stripe : stripes_)
    carries.insert(carries.end(), stripe.carries.begin(), stripe.carries.end());
  std::ranges::sort(carries, std::greater());
  for (uint64_t row = 1; row + 1 < counts_.size();) {
    // Nearly all counts take one byte.
    std::array<uint8_t, 64> bytes;
    const uint64_t end = std::min(counts_.size() - 1, row + bytes.size());
    unsigned all_bits = 0;
    for (size_t at = 0; at < end - row; ++at) {
      all_bits |= counts_[row + at];
      bytes[at] = static_cast<uint8_t>(counts_[row + at]);
    }
    if (all_bits < 0x80 && (carries.empty() || carries.back() >= end)) {
      out.append({bytes.data(), end - row});
      row = end;
    }
    for (; row < end; ++row) {
      uint64_t gap = counts_[row];
      for (; !carries.empty() && carries.back() == row; carries.pop_back()) gap += UINT16_MAX + 1;
      out.number(gap);
    }
  }
}

}  // namespace calzone
