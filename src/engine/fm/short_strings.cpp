#include "src/engine/fm/short_strings.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

namespace calzone {
namespace {

struct Shape {
  uint64_t radix = 0;
  uint64_t length = 0;
  uint64_t entries = 0;
};

// A table saves `length` steps for each pattern that it covers. The arithmetic uses integers, so
// that every processor chooses the same shape.
Shape best_shape(std::span<const uint64_t> descending_counts, uint64_t total,
                 uint64_t most_entries) {
  constexpr uint64_t kOne = uint64_t{1} << 20;
  Shape best;
  uint64_t best_saving = kOne;
  uint64_t covered = descending_counts[0];
  for (uint64_t radix = 2; radix <= descending_counts.size(); ++radix) {
    covered += descending_counts[radix - 1];
    uint64_t share = kOne;
    for (uint64_t length = 1, entries = radix; entries <= most_entries;
         ++length, entries *= radix) {
      share = share * covered / total;
      if (share * length <= best_saving) continue;
      best_saving = share * length;
      best = {radix, length, entries};
    }
  }
  return best;
}

}  // namespace

ShortStrings::ShortStrings(Rows all, const std::function<Rows(Rows, uint8_t)>& extend,
                           uint64_t budget_bytes, const Job& job) {
  std::array<uint64_t, 256> counts{};
  for (size_t byte = 0; byte < counts.size(); ++byte)
    counts[byte] = extend(all, static_cast<uint8_t>(byte)).size();
  const std::vector<uint32_t> by_count = by_falling_count(counts);
  std::vector<uint8_t> bytes(by_count.begin(), by_count.end());
  std::sort(counts.begin(), counts.end(), std::greater());

  const uint64_t entry_bits = uint64_t{2} * bits_for(all.end);
  const Shape shape =
      best_shape(std::span(counts).first(kOther), all.size(), budget_bytes * 8 / entry_bits);
  if (shape.entries == 0) return;
  length_ = shape.length;
  radix_ = shape.radix;
  bytes.resize(radix_);
  std::sort(bytes.begin(), bytes.end());
  Buffer<uint8_t> digits(counts.size());
  std::fill(digits.begin(), digits.end(), kOther);
  for (size_t digit = 0; digit < radix_; ++digit)
    digits[bytes[digit]] = static_cast<uint8_t>(digit);
  digits_ = Array<uint8_t>(std::move(digits));

  // Each length's table comes from the one before, whose rows ascend, so the BWT is read in order.
  bounds_ = pack(std::array{all.begin, all.end});
  for (uint64_t shorter = 1; shorter < shape.entries; shorter *= radix_) {
    PackedBuilder longer(2 * shorter * radix_, all.end);
    job.for_chunks("indexing short strings", shorter, 4096, [&](uint64_t begin, uint64_t end) {
      for (uint64_t entry = begin; entry < end; ++entry) {
        for (uint64_t digit = 0; digit < radix_ && !rows(entry).empty(); ++digit) {
          const Rows found = extend(rows(entry), bytes[digit]);
          if (found.empty()) continue;
          longer.set_shared(2 * (digit * shorter + entry), found.begin);
          longer.set_shared(2 * (digit * shorter + entry) + 1, found.end);
        }
      }
    });
    bounds_ = std::move(longer).finish();
  }
}

}  // namespace calzone
