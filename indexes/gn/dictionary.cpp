#include "indexes/gn/dictionary.hpp"

namespace calzone {
namespace {

constexpr size_t kPairsAtOnce = 64;
// Stretches overlap, so a frequent pair takes about this many places.
constexpr uint64_t kPlacesPerPair = 2;
// A new stretch ends where more than this many pairs in a row are in the dictionary already.
constexpr size_t kMostKnown = 6;
constexpr size_t kLongestStretch = 256;

uint64_t hash_of(uint64_t first, uint64_t second) {
  const uint64_t mixed = (first * 0x9E3779B97F4A7C15 + second) * 0xBF58476D1CE4E5B9;
  return (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93;
}

uint64_t slots_for(uint64_t capacity) { return capacity + capacity / 4 + 1; }

unsigned least_count_for(unsigned threshold) { return std::max(2U, threshold * 5 / 8); }

}  // namespace

std::array<uint8_t*, 2> PairCounts::cells_of(std::span<const uint64_t> differences,
                                             size_t at) const {
  const uint64_t hash = hash_of(differences[at], differences[at + 1]);
  uint8_t* const line = &cells_[scaled(hash, cells_.size() / kCacheLine) * kCacheLine];
  return {line + (hash >> 8) % kCacheLine, line + (hash >> 14) % kCacheLine};
}

void PairCounts::add(std::span<const Row> rows, std::span<const uint64_t> differences) {
  std::array<std::array<uint8_t*, 2>, kPairsAtOnce> pairs;
  for (size_t at = 1; at + 1 < rows.size();) {
    size_t size = 0;
    for (; size < kPairsAtOnce && at + 1 < rows.size(); ++at) {
      // Only a pair within a BWT run repeats. Skipping the other pairs keeps the counts accurate.
      pairs[size] = cells_of(differences, at);
      size += ((rows[at - 1].symbol() ^ rows[at].symbol()) |
               (rows[at].symbol() ^ rows[at + 1].symbol())) == 0
                  ? 1
                  : 0;
    }
    for (const auto& cells : std::span(pairs).first(size)) prefetch(cells[0]);
    for (const auto& cells : std::span(pairs).first(size)) {
      const uint8_t count = std::min(*cells[0], *cells[1]);
      if (count == UINT8_MAX) continue;
      const auto more = static_cast<uint8_t>(count + 1);
      ++reached_[more];
      for (uint8_t* const cell : cells) *cell = std::max(*cell, more);
    }
  }
}

std::vector<uint8_t> PairCounts::counts_of(std::span<const uint64_t> differences,
                                           const Job& job) const {
  std::vector<uint8_t> counts(differences.size());
  job.for_chunks("coding positions", differences.size() - 1, 1 << 14,
                 [&](uint64_t begin, uint64_t end) {
                   std::array<std::array<uint8_t*, 2>, kPairsAtOnce> pairs;
                   for (; begin < end; begin += kPairsAtOnce) {
                     const size_t size = std::min(kPairsAtOnce, end - begin);
                     for (size_t at = 0; at < size; ++at)
                       prefetch((pairs[at] = cells_of(differences, begin + at))[0]);
                     for (size_t at = 0; at < size; ++at)
                       counts[begin + at] = std::min(*pairs[at][0], *pairs[at][1]);
                   }
                 });
  return counts;
}

unsigned PairCounts::threshold(uint64_t pairs) const {
  unsigned count = 2;
  while (count < UINT8_MAX && reached_[count] > pairs) ++count;
  return count;
}

uint64_t Dictionary::capacity_for(uint64_t bytes, uint64_t rows) {
  return std::min({bytes / 8 * 64 / bits_for(rows - 1), rows, uint64_t{UINT32_MAX}});
}

uint64_t Dictionary::memory_for(uint64_t capacity, uint64_t rows) {
  return Packed::bytes_for(capacity, bits_for(rows - 1)) + slots_for(capacity) * sizeof(uint32_t);
}

Dictionary::Dictionary(const PairCounts& counts, uint64_t capacity, uint64_t rows)
    : counts_(counts),
      capacity_(capacity),
      rows_(rows),
      threshold_(counts.threshold(capacity / kPlacesPerPair)),
      least_count_(least_count_for(threshold_)),
      values_(capacity, rows - 1),
      slots_(slots_for(capacity)) {}

uint64_t Dictionary::home_of(uint64_t first, uint64_t second) const {
  return scaled(hash_of(first, second), slots_.size());
}

uint32_t& Dictionary::slot_of(uint64_t first, uint64_t second) const {
  uint64_t at = home_of(first, second);
  while (slots_[at] != 0 && (values_[slots_[at] - 1] != first || values_[slots_[at]] != second))
    at = at + 1 == slots_.size() ? 0 : at + 1;
  return slots_[at];
}

void Dictionary::add(std::span<const uint64_t> differences, std::span<const uint8_t> counts) {
  const size_t most = std::min({differences.size(), kLongestStretch, capacity_ - size_});
  size_t length = 2;
  for (size_t known = 0; length < most && counts[length - 1] >= least_count_; ++length) {
    known = slot_of(differences[length - 1], differences[length]) != 0 ? known + 1 : 0;
    if (known <= kMostKnown) continue;
    length -= kMostKnown;
    break;
  }
  for (size_t at = 0; at < length; ++at) {
    values_.set(size_++, differences[at]);
    if (at == 0) continue;
    uint32_t& slot = slot_of(differences[at - 1], differences[at]);
    if (slot == 0) slot = static_cast<uint32_t>(size_ - 1);
  }
}

// Most frequent stretches occur within the first quarter of the rows. If the dictionary still has
// space after that, rarer stretches are admitted.
void Dictionary::lower_threshold_if_behind() {
  constexpr uint64_t kPeriods = 32;
  const uint64_t period = rows_seen_ * kPeriods / rows_;
  if (std::exchange(periods_, period) == period || period < 4) return;
  if (size_ < capacity_ * std::min(kPeriods, 12 + period) / kPeriods)
    threshold_ = std::max(2U, threshold_ - std::max(1U, threshold_ / 8));
}

std::vector<Dictionary::Match> Dictionary::parse(std::span<const uint64_t> differences,
                                                 const Job& job) {
  if (capacity_ < 2) return {};
  lower_threshold_if_behind();
  least_count_ = std::min(least_count_, threshold_);
  rows_seen_ += differences.size();
  const std::vector<uint8_t> counts = counts_.counts_of(differences, job);
  std::vector<Match> matches;
  std::array<uint32_t, kPairsAtOnce> places;  // of the frequent pairs
  std::array<uint64_t, kPairsAtOnce> homes;
  for (size_t listed = 0, covered = 0; listed < counts.size();) {
    size_t size = 0;
    for (listed = std::max(listed, covered); size < kPairsAtOnce && listed < counts.size();
         ++listed) {
      places[size] = static_cast<uint32_t>(listed);
      size += counts[listed] >= least_count_ ? 1 : 0;
    }
    for (size_t at = 0; at < size; ++at)
      prefetch(&slots_[homes[at] = home_of(differences[places[at]], differences[places[at] + 1])]);
    for (size_t at = 0; at < size; ++at) values_.prefetch(slots_[homes[at]]);
    for (const size_t at : std::span(places).first(size)) {
      if (at < covered) continue;
      uint64_t after_start = slot_of(differences[at], differences[at + 1]);
      if (after_start == 0 && counts[at] >= threshold_ && size_ + 2 <= capacity_) {
        after_start = size_ + 1;
        add(differences.subspan(at), std::span(counts).subspan(at));
      }
      if (after_start == 0) continue;
      Match match = {at, after_start - 1, 2};
      const uint64_t most = std::min({kLongestMatch, differences.size() - at, size_ - match.start});
      while (match.length < most &&
             values_[match.start + match.length] == differences[at + match.length])
        ++match.length;
      matches.push_back(match);
      covered = at + match.length;
    }
  }
  return matches;
}

Packed Dictionary::finish() && {
  values_.keep_first(size_);
  return std::move(values_).finish();
}

}  // namespace calzone
