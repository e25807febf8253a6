#include "src/engine/bisection.hpp"

#include "src/base/ahead.hpp"

namespace calzone {

void Bisection::take_keys(uint64_t rows_per_key,
                          const std::function<uint64_t(uint64_t row)>& position_at,
                          const Job& job) {
  rows_per_key_ = rows_per_key;
  Buffer<uint64_t> keys(divide_up(length() + 1, rows_per_key));
  Buffer<uint64_t> top_keys(divide_up(keys.size(), kKeysPerTopKey));
  job.for_chunks("sampling suffixes", keys.size(), 1 << 9, [&](uint64_t begin, uint64_t end) {
    for (uint64_t key = begin; key < end; ++key) keys[key] = position_at(key * rows_per_key);
    for (uint64_t key = begin; key < end; ++key) text_.prefetch(keys[key]);
    for (uint64_t key = begin; key < end; ++key) {
      keys[key] = key_of_.of(text_.slice(keys[key], SortKeys::kMostBytes)).least;
      if (key % kKeysPerTopKey == 0) top_keys[key / kKeysPerTopKey] = keys[key];
    }
  });
  keys_ = Array<uint64_t>(std::move(keys));
  top_keys_ = Array<uint64_t>(std::move(top_keys));
}

void Bisection::extract(std::span<const Piece> pieces) const {
  constexpr uint64_t kAtOnce = 256 * kKiB;
  if (!text_.is_guarded()) {
    for (const auto& [positions, out] : pieces)
      std::ranges::copy(text_.slice(positions.begin, positions.size()), out);
    return;
  }
  for_each_ahead(
      pieces.size(),
      [&](size_t at) { text_.ask(pieces[at].positions.begin, pieces[at].positions.size()); },
      [&](size_t at) {
        for (auto [rest, out] = pieces[at]; !rest.empty(); rest.begin += kAtOnce) {
          Room room;
          out = std::ranges::copy(text_.view(rest.begin, std::min(kAtOnce, rest.size()), room), out)
                    .out;
        }
      });
}

RowBounds Bisection::narrow_by_keys(Bytes pattern) const {
  const SortKeys::Interval keys = key_of_.of(pattern);
  const auto below = [&](uint64_t key) { return key < keys.least; };
  const auto not_above = [&](uint64_t key) { return key <= keys.most; };

  const auto block_of = [&](auto before) {
    const uint64_t top =
        partition_index(0, top_keys_.size(), [&](uint64_t at) { return before(top_keys_[at]); });
    const uint64_t block = (std::max<uint64_t>(top, 1) - 1) * kKeysPerTopKey;
    for (uint64_t at = 0; at < kKeysPerTopKey; at += kCacheLine / sizeof(uint64_t)) {
      keys_.prefetch(block + at);
    }
    return block;
  };
  const auto search_block = [&](uint64_t block, auto before) {
    return partition_index(block, std::min(Range{block, keys_.size()}.size(), kKeysPerTopKey),
                           [&](uint64_t at) { return before(keys_[at]); });
  };
  const uint64_t low_block = block_of(below);
  const uint64_t high_block = block_of(not_above);
  const uint64_t low = search_block(low_block, below);
  const uint64_t high = search_block(high_block, not_above);

  const auto row = [&](uint64_t key) { return std::min(key * rows_per_key_, length() + 1); };
  const auto after_previous = [&](uint64_t key) { return key == 0 ? 0 : row(key - 1) + 1; };
  const Range all = {after_previous(low), row(high)};
  if (!keys.is_exact || low == high) return {all, all};
  return {Range{all.begin, row(low)}, Range{after_previous(high), all.end}};
}

}  // namespace calzone
