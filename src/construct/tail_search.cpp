#include "src/construct/tail_search.hpp"

#include <array>
#include <atomic>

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

// Each comparison starts past what both bounds are known to share with the suffix.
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

inline void TailSearch::count(uint64_t row) {
  if (std::atomic_ref(gaps_[row]).fetch_add(1, std::memory_order_relaxed) != UINT16_MAX) return;
  const std::lock_guard lock(mutex_);
  carries_.push_back(row);
}

// Counts each lane's suffix, and puts the byte before it. `bytes` and `order` have an entry for
// each lane.
inline void TailSearch::step(std::span<Lane> lanes, const uint8_t* bytes, uint8_t* order,
                             uint64_t number) {
  struct Going {
    uint64_t place;
    uint32_t digits;
    uint16_t levels;
    uint16_t lane;
  };
  std::array<Going, kLanes> going;
  std::array<uint64_t, kLanes> rows;
  std::array<uint64_t, kLanes> places;
  for (const Lane& lane : lanes) {
    tree_.prefetch(Range{lane.row, lane.row});
    prefetch(&gaps_[lane.row]);
  }
  size_t size = 0;
  for (size_t at = 0; at < lanes.size(); ++at) {
    const uint64_t row = rows[at] = lanes[at].row;
    const auto descent = tree_.begin_descent({row, row}, symbol_of(bytes[at]));
    places[at] = rows_if_absent_[symbol_of(bytes[at])];
    going[size] = {descent.range.begin, descent.digits, static_cast<uint16_t>(descent.levels),
                   static_cast<uint16_t>(at)};
    size += descent.levels > 0 ? 1 : 0;
  }
  while (size > 0) {
    size_t left = 0;
    for (const Going one : std::span(going).first(size)) {
      WaveletTree<OctLine>::Descent descent = {{one.place, one.place}, one.digits, one.levels};
      tree_.descend(descent);
      going[left] = {places[one.lane] = descent.range.begin, descent.digits,
                     static_cast<uint16_t>(descent.levels), one.lane};
      left += descent.levels > 0 ? 1 : 0;
    }
    size = left;
    for (const Going& one : std::span(going).first(size))
      tree_.prefetch(Range{one.place, one.place});
  }
  const auto bit = static_cast<uint8_t>(1U << number % 8);
  for (size_t at = 0; at < lanes.size(); ++at) {
    // Row 0 stands for the tail, after the block's last byte, and the search took it to be smaller.
    const bool tail_is_greater = (order[at] & bit) == 0;
    lanes[at].row = places[at] -
                    (static_cast<int>(bytes[at] == last_byte_) & static_cast<int>(tail_is_greater));
    order[at] = static_cast<uint8_t>((order[at] & ~bit) | (rows[at] > first_row_ ? bit : 0));
  }
  for (const uint64_t row : std::span(rows).first(lanes.size())) count(row);
}

// Up to kStepsAtOnce steps. Only the last lane of all may be shorter than the others.
void TailSearch::advance(std::span<Lane> lanes) {
  const uint64_t steps = std::min(kStepsAtOnce, lanes.front().lengths.size());
  const uint64_t last_steps = std::min(steps, lanes.back().lengths.size());
  const auto steps_of = [&](size_t lane) { return lane + 1 == lanes.size() ? last_steps : steps; };
  // Apart by an odd number of lines, or they would all fall in one set of the cache.
  const uint64_t stride = steps + kCacheLine;
  const uint64_t order_stride = steps / 8 + kCacheLine;
  std::vector<uint8_t> bytes(lanes.size() * stride);
  std::vector<uint8_t> order(lanes.size() * order_stride);
  const auto order_of = [&](size_t lane) {
    return std::span(&order[lane * order_stride], steps_of(lane) / 8);
  };
  for (size_t lane = 0; lane < lanes.size(); ++lane) {
    const uint64_t size = steps_of(lane);
    text_.read(text_.length - lanes[lane].lengths.begin - size,
               {&bytes[lane * stride + steps - size], size});
    order_.read(lanes[lane].lengths.begin, order_of(lane));
  }
  with_cpu(job_.cpu(), [&] {
    std::array<uint8_t, kLanes> next_bytes{};
    std::array<uint8_t, kLanes> next_order{};
    for (uint64_t first = 0; first < steps; first += 8) {
      const auto active = lanes.first(lanes.size() - (first < last_steps ? 0 : 1));
      for (size_t lane = 0; lane < active.size(); ++lane)
        next_order[lane] = order[lane * order_stride + first / 8];
      for (uint64_t number = first; number < first + 8; ++number) {
        for (size_t lane = 0; lane < active.size(); ++lane)
          next_bytes[lane] = bytes[lane * stride + steps - 1 - number];
        step(active, next_bytes.data(), next_order.data(), number);
      }
      for (size_t lane = 0; lane < active.size(); ++lane)
        order[lane * order_stride + first / 8] = next_order[lane];
    }
  });
  for (size_t lane = 0; lane < lanes.size(); ++lane) {
    order_.write(lanes[lane].lengths.begin, order_of(lane));
    lanes[lane].lengths.begin += steps_of(lane);
  }
}

void TailSearch::run(const Symbols& bwt, Spool& gaps, const std::function<void(uint64_t)>& report) {
  gaps_ = Buffer<uint16_t>(bwt.size + 1);
  if (!lanes_.empty()) tree_ = WaveletTree<OctLine>(bwt, job_);
  for (uint64_t symbol = 0, rows_before = 0; symbol < Symbols::kAlphabet; ++symbol) {
    const uint64_t rows = tree_.sorted_range({0, bwt.size}, symbol).size();
    rows_if_absent_[symbol] = rows == 0 ? rows_before : 0;
    rows_before += rows;
  }
  while (!lanes_.empty() && !lanes_.front().lengths.empty()) {
    report(lanes_.front().lengths.begin * (lanes_.size() - 1));
    job_.for_chunks("merging blocks", lanes_.size(), kLanes, [&](uint64_t begin, uint64_t end) {
      advance(std::span(lanes_).subspan(begin, end - begin));
    });
  }
  count(whole_tail_row_);

  std::ranges::sort(carries_, std::greater());
  for (uint64_t row = 1; row < bwt.size; ++row) {
    uint64_t gap = gaps_[row];
    for (; !carries_.empty() && carries_.back() == row; carries_.pop_back()) gap += UINT16_MAX + 1;
    gaps.number(gap);
  }
}

}  // namespace calzone
