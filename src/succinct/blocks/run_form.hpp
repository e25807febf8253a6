// A block stored as runs. Each run has a head, which is a letter of the block's alphabet, and a
// length. The layout is:
//
//   u16 the number of runs, at most kMostRuns;  u8 the bits of a length
//   u16 for each group of 16 runs: where it starts
//   with under 8 bits of length, one byte per run: the head, and in the low bits the length minus 1
//   otherwise one byte per head, then the low byte of each length minus 1, and with 16 bits
//   the high byte of each
//
// A run that is too long for the bits counts as several. A query finds its group by the stored
// boundaries, then adds up lengths 16 at a time.
#pragma once

#include <array>

#include "src/base/error.hpp"
#include "src/base/vectors.hpp"
#include "src/succinct/blocks/reading.hpp"

namespace calzone {

class RunForm {
 public:
  static constexpr uint64_t kGroup = 16;
  static constexpr uint64_t kMostRuns = kGroup * kGroup;
  static constexpr uint64_t kBoundariesAt = 3;

  static constexpr uint64_t size(uint64_t runs, unsigned length_bits) {
    return kBoundariesAt + 2 * divide_up(runs, kGroup) + runs * (1 + length_bits / 8);
  }

  RunForm() = default;
  explicit RunForm(Reader bytes)
      : runs_(bytes.get<uint16_t>(0)), groups_(divide_up(runs_, kGroup)) {
    const unsigned length_bits = bytes.get<uint8_t>(2);
    if (runs_ - 1 >= kMostRuns || !bytes.has(size(runs_, length_bits))) fail_damaged();
    const bool shared = length_bits < 8;
    boundaries_ = bytes.at(kBoundariesAt);
    heads_ = boundaries_ + 2 * groups_;
    lengths_ = heads_ + (shared ? 0 : runs_);
    head_shift_ = shared ? length_bits : 0;
    length_mask_ = static_cast<uint8_t>(low_bits(length_bits));
    head_mask_ = static_cast<uint8_t>(UINT8_MAX << head_shift_);
    is_long_ = length_bits >= 16;
  }

  // Which sixteen runs hold the offset.
  uint64_t group_at(uint64_t offset) const {
    const uint64_t started =
        lanes_up_to(load_unaligned<Shorts>(boundaries_), load_unaligned<Shorts>(boundaries_ + 16),
                    static_cast<uint16_t>(offset), groups_);
    return std::max<uint64_t>(started, 1) - 1;
  }

  // What a query in that group reads.
  void prefetch(uint64_t group) const {
    const uint64_t last = group * kGroup + kGroup - 1;
    for (const uint64_t at : {last / 4, last / 2, last - last / 4, last}) {
      calzone::prefetch(heads_ + at);
      calzone::prefetch(lengths_ + at);
    }
    calzone::prefetch(lengths_);
  }

  // Returns the letter and rank at an offset. `same` is how many of the `wanted` places from there
  // have that letter consecutively.
  Letter at(uint64_t offset, uint64_t wanted) const {
    const Place place = find(offset);
    const uint8_t head = head_of(place.run);
    uint64_t same = 1;
    if (wanted > 1) {
      same = length_of(place.run) - place.within;
      for (uint64_t run = place.run + 1; same < wanted && run < runs_ && head_of(run) == head;
           ++run) {
        same += length_of(run);
      }
    }
    return {uint64_t{head} >> head_shift_, rank_before(place, head) + place.within,
            std::min(same, wanted)};
  }

  Range ranks(uint64_t letter, Range offsets) const {
    const auto head = static_cast<uint8_t>(letter << head_shift_);
    const auto rank = [&](Place place) {
      return rank_before(place, head) + (head_of(place.run) == head ? place.within : 0);
    };
    const Place first = find(offsets.begin);
    const uint64_t begin = rank(first);
    if (first.within + offsets.size() <= length_of(first.run)) {
      return {begin, begin + (head_of(first.run) == head ? offsets.size() : 0)};
    }
    return {begin, rank(find(offsets.end))};
  }

 private:
  // The end of the block is the start of a run past the last.
  struct Place {
    uint64_t group_start;  // known long before `run`, so a loop on it is predicted in time
    uint64_t run;
    uint64_t within;
  };

  uint8_t head_of(uint64_t run) const { return heads_[run] & head_mask_; }

  uint64_t length_of(uint64_t run) const {
    return 1 + (lengths_[run] & length_mask_) +
           (is_long_ ? uint64_t{lengths_[runs_ + run]} << 8 : 0);
  }

  Chars low_lengths(uint64_t first) const {
    return load_unaligned<Chars>(lengths_ + first) & length_mask_;
  }
  Chars high_lengths(uint64_t first) const {
    return load_unaligned<Chars>(lengths_ + runs_ + first);
  }

  Place find(uint64_t offset) const {
    const uint64_t group = group_at(offset);
    const uint64_t first = group * kGroup;
    const auto rest =
        static_cast<uint16_t>(offset - load_unaligned<uint16_t>(boundaries_ + 2 * group));
    Shorts low = first_eight(low_lengths(first)) + 1;
    Shorts high = last_eight(low_lengths(first)) + 1;
    if (is_long_) {
      low += first_eight(high_lengths(first)) << 8;
      high += last_eight(high_lengths(first)) << 8;
    }
    low = running_sums(low);
    high = running_sums(high) + low[7];
    const uint64_t ended = lanes_up_to(low, high, rest, std::min(kGroup, runs_ - first));
    std::array<uint16_t, 1 + kGroup> starts;
    starts[0] = 0;
    std::memcpy(&starts[1], &low, sizeof low);
    std::memcpy(&starts[9], &high, sizeof high);
    return {first, first + ended, uint64_t{rest} - starts[ended]};
  }

  // The lengths of the runs before a place that have this head.
  uint64_t rank_before(Place place, uint8_t head) const {
    Words sums{};
    Chars number{};
    const auto add = [&](uint64_t first, Chars among) {
      among &=
          reinterpret_cast<Chars>((load_unaligned<Chars>(heads_ + first) & head_mask_) == head);
      number -= among;
      sums += byte_sums(low_lengths(first) & among);
      if (is_long_) sums += byte_sums(high_lengths(first) & among) << 8;
    };
    for (uint64_t first = 0; first < place.group_start; first += kGroup) add(first, ~Chars{});
    add(place.group_start, reinterpret_cast<Chars>(
                               kLaneNumbers < static_cast<uint8_t>(place.run - place.group_start)));
    sums += byte_sums(number);
    return sums[0] + sums[1];
  }

  uint64_t runs_;
  uint64_t groups_;
  const uint8_t* boundaries_;
  const uint8_t* heads_;
  const uint8_t* lengths_;
  unsigned head_shift_;
  uint8_t head_mask_;
  uint8_t length_mask_;
  bool is_long_;
};

}  // namespace calzone
