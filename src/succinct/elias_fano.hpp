// A sorted set of integers in Elias-Fano coding (Elias, 1974; Fano, 1971). The low bits of each
// member are stored directly, and the high bits in unary. It uses log(universe / size) + 2.3 bits
// per member. SortedSet uses about 4 more bits per member, and its rank has one cache miss fewer.
#pragma once

#include "src/succinct/select_bitmap.hpp"

namespace calzone {

class EliasFano {
 public:
  EliasFano() = default;

  // `members` ascend, and are below `universe`.
  EliasFano(std::span<const uint64_t> members, uint64_t universe) {
    const unsigned shift =
        std::max(bits_for(universe / std::max<uint64_t>(members.size(), 1)), 2U) - 1;
    const uint64_t bits = members.size() + (universe >> shift) + 1;
    PackedBuilder lows(members.size(), low_bits(shift));
    Bitmap::Builder highs(bits);
    for (uint64_t index = 0; index < members.size(); ++index) {
      lows.set(index, members[index] & low_bits(shift));
      highs.set((members[index] >> shift) + index);
    }
    lows_ = std::move(lows).finish();
    highs_ = SelectBitmap(std::move(highs).finish(), bits);
  }

  uint64_t size() const { return lows_.size(); }

  // The member that has `index` smaller ones.
  template <class InLine = ScalarLine>
  uint64_t select(uint64_t index) const {
    const uint64_t low = lows_[index];
    return (highs_.select<true, InLine>(index) - index) << lows_.width() | low;
  }

  struct Place {
    uint64_t rank;  // the number of smaller members
    bool is_member;
  };

  // `value` may be the universe.
  template <class InLine = ScalarLine>
  Place find(uint64_t value) const {
    constexpr int kMostScanned = 4;
    const uint64_t high = value >> lows_.width();
    const uint64_t low = value & low_bits(lows_.width());
    // If the members are spread evenly, this guess lets the fetch of the low bits overlap the
    // select.
    lows_.prefetch(high * size() / std::max<uint64_t>(highs_.size() - size(), 1));
    const uint64_t end = highs_.select<false, InLine>(high) - high;
    uint64_t rank = end;
    for (int scanned = 0; rank > 0 && highs_[rank - 1 + high] && lows_[rank - 1] >= low; --rank) {
      if (++scanned < kMostScanned) continue;
      const uint64_t first = high == 0 ? 0 : highs_.select<false>(high - 1) + 1 - high;
      rank = partition_index(first, Range{first, rank}.size(),
                             [&](uint64_t at) { return lows_[at] < low; });
      break;
    }
    return {rank, rank < end && lows_[rank] == low};
  }

  void fields(Fields& field) {
    field("lows", lows_);
    field("highs", highs_);
  }

 private:
  Packed lows_;
  SelectBitmap highs_;  // a one for each member, and a zero after each value of the high bits
};

}  // namespace calzone
