#include "src/construct/tail_search.hpp"

#include <array>
#include <optional>

namespace calzone {

TailSearch::TailSearch(const TextSource& text, Range block, Bytes bytes,
                       const SuffixArray& suffixes, uint64_t first_row, const OrderBits& order,
                       const Job& job)
    : text_(text),
      order_(order),
      job_(job),
      tail_(text.length - block.end),
      first_row_(first_row),
      last_byte_(bytes.back()),
      whole_tail_row_(find_row(tail_, bytes, suffixes)) {
  const uint64_t lane_length = round_up(divide_up(tail_, kLanes * job.threads()), 8);
  for (uint64_t length = 0; length < tail_; length += lane_length)
    lanes_.push_back({{length, std::min(tail_, length + lane_length)}, 0});
  job.for_chunks("merging blocks", lanes_.size(), 1, [&](uint64_t lane, uint64_t /*end*/) {
    lanes_[lane].row = find_row(lanes_[lane].lengths.begin, bytes, suffixes);
  });
}

// A binary search. Each comparison skips the prefix that the suffix shares with both bounds.
uint64_t TailSearch::find_row(uint64_t length, Bytes bytes, const SuffixArray& suffixes) const {
  std::vector<uint8_t> piece;
  Range rows = {1, suffixes.rows()};
  std::array<uint64_t, 2> shared_with_bounds = {0, 0};
  while (!rows.empty()) {
    const uint64_t middle = rows.begin + rows.size() / 2;
    const Bytes own =
        bytes.subspan(suffixes.visit([&](auto all) { return uint64_t{all[middle]}; }));
    const uint64_t most = std::min(own.size(), length);
    uint64_t shared = std::min({shared_with_bounds[0], shared_with_bounds[1], most});
    std::optional<bool> is_greater;
    for (uint64_t size = 64; !is_greater && shared < most; size = std::min(4 * size, 64 * kKiB)) {
      piece.resize(std::min(size, most - shared));
      text_.read(text_.length - length + shared, piece);
      const uint8_t* const from = &own[shared];
      const auto differs = std::memcmp(piece.data(), from, piece.size()) == 0
                               ? piece.end()
                               : std::mismatch(piece.begin(), piece.end(), from).first;
      shared += differs - piece.begin();
      if (differs != piece.end()) is_greater = *differs > own[shared];
    }
    // After the block's end, its suffix goes on with the whole tail.
    if (!is_greater) is_greater = shared < length && order_[length - shared];
    rows = *is_greater ? Range{middle + 1, rows.end} : Range{rows.begin, middle};
    shared_with_bounds[*is_greater ? 0 : 1] = shared;
  }
  return rows.begin;
}

// Up to kStepsAtOnce steps. Only the last lane of all may be shorter than the others.
void TailSearch::advance(std::span<Lane> lanes, const ByteRanks& ranks, GapCounts& counts) {
  const uint64_t steps = std::min(kStepsAtOnce, lanes.front().lengths.size());
  const uint64_t last_steps = std::min(steps, lanes.back().lengths.size());
  const auto steps_of = [&](size_t lane) { return lane + 1 == lanes.size() ? last_steps : steps; };
  // The lanes are an odd number of cache lines apart. Otherwise they would all map to one cache
  // set.
  const uint64_t stride = steps + kCacheLine;
  const uint64_t order_stride = steps / 8 + kCacheLine;
  std::vector<uint8_t> bytes((lanes.size() + 1) * stride);
  std::vector<uint8_t> order((lanes.size() + 1) * order_stride);
  const auto order_of = [&](size_t lane) {
    return std::span(&order[lane * order_stride], steps_of(lane) / 8);
  };
  for (size_t lane = 0; lane < lanes.size(); ++lane) {
    const uint64_t size = steps_of(lane);
    text_.read(text_.length - lanes[lane].lengths.begin - size,
               {&bytes[lane * stride + steps + 1 - size], size});
    order_.read(lanes[lane].lengths.begin, order_of(lane));
  }
  GapCounts::Adder adder(counts);
  with_cpu(job_.cpu(), [&] {
    const uint64_t first_row = first_row_;
    const uint8_t last_byte = last_byte_;
    for (uint64_t number = 0; number < steps; ++number) {
      const uint8_t* byte = &bytes[steps - number];
      uint8_t* bits = &order[number / 8];
      const auto bit = static_cast<uint8_t>(1U << number % 8);
      const auto active = lanes.first(lanes.size() - (number < last_steps ? 0 : 1));
      for (size_t first = 0; first < active.size(); first += kBurst) {
        const auto some = active.subspan(first, std::min(kBurst, active.size() - first));
        const uint8_t* next_byte = byte - 1;
        for (Lane& lane : some) {
          // Row 0 represents the tail, which follows the block's last byte. `step` assumes that the
          // tail is smaller, so this corrects the result if it is greater.
          const bool tail_is_greater = (*bits & bit) == 0;
          const uint64_t row = lane.row;
          lane.row = ranks.step(row, *byte) - (((*byte == last_byte) & tail_is_greater) ? 1 : 0);
          *bits = static_cast<uint8_t>((*bits & ~bit) | (row > first_row ? bit : 0));
          adder.add(row);
          byte += stride;
          bits += order_stride;
        }
        for (const Lane& lane : some)
          ranks.prefetch(lane.row, *std::exchange(next_byte, next_byte + stride));
      }
    }
  });
  adder.finish();
  for (size_t lane = 0; lane < lanes.size(); ++lane) {
    order_.write(lanes[lane].lengths.begin, order_of(lane));
    lanes[lane].lengths.begin += steps_of(lane);
  }
}

void TailSearch::run(Bwt bwt, Spool& gaps, const std::function<void(uint64_t)>& report) {
  const uint64_t rows = bwt.bytes().size();
  std::optional<ByteRanks> ranks;
  if (!lanes_.empty()) ranks.emplace(Bwt(std::move(bwt)), job_);
  GapCounts counts(rows);
  while (!lanes_.empty() && !lanes_.front().lengths.empty()) {
    report(lanes_.front().lengths.begin * (lanes_.size() - 1));
    job_.for_chunks("merging blocks", lanes_.size(), kLanes, [&](uint64_t begin, uint64_t end) {
      advance(std::span(lanes_).subspan(begin, end - begin), *ranks, counts);
    });
  }
  GapCounts::Adder adder(counts);
  adder.add(whole_tail_row_);
  adder.finish();
  counts.write(gaps);
}

}  // namespace calzone
