// A bit vector with rank and select. It samples the positions of the ones and of the zeros, which
// adds at most 4% to a Bitmap. If a bit value is so rare that storing all its positions adds at
// most 11%, all are stored. A select interpolates between two samples. If that guess is wrong, it
// runs a binary search over the cache lines between them.
#pragma once

#include "src/succinct/bitmap.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {

class SelectBitmap {
 public:
  SelectBitmap() = default;
  SelectBitmap(Bitmap bits, uint64_t size) : bits_(std::move(bits)), size_(size) {
    take_samples<false>();
    take_samples<true>();
  }

  uint64_t size() const { return size_; }
  bool operator[](uint64_t position) const { return bits_[position]; }
  template <class InLine = ScalarLine>
  uint64_t rank(uint64_t position) const {
    return bits_.rank_by<InLine>(position);
  }

  // Whether a select of a one is a single read, and that read.
  bool lists_ones() const { return hints_[1].shift == 0; }
  uint64_t listed_one(uint64_t index) const { return hints_[1].positions[index]; }

  // Returns the position of the bit equal to kValue that has `index` such bits before it. That bit
  // must exist.
  template <bool kValue, class InLine = ScalarLine>
  uint64_t select(uint64_t index) const {
    const Hints& hints = hints_[kValue];
    const uint64_t first = hints.positions[index >> hints.shift];
    if (hints.shift == 0) return first;
    const uint64_t last = hints.positions[(index >> hints.shift) + 1];
    const uint64_t guess =
        first + ((last - first) * (index & low_bits(hints.shift)) >> hints.shift);
    uint64_t line = guess / kLineBits;
    uint64_t offset = bits_.select_in_line<kValue, InLine>(line, index);
    if (offset >= kLineBits) [[unlikely]] {
      const Range lines = bits_.before_line<kValue>(line) > index
                              ? Range{first / kLineBits, line}
                              : Range{line + 1, last / kLineBits + 1};
      line = partition_index(lines.begin + 1, lines.size() - (lines.empty() ? 0 : 1),
                             [&](uint64_t at) { return bits_.before_line<kValue>(at) <= index; }) -
             1;
      offset = bits_.select_in_line<kValue, InLine>(line, index);
    }
    return line * kLineBits + offset;
  }

  void fields(Fields& field) {
    field("size", size_);
    field("bits", bits_);
    field("zeros", hints_[0]);
    field("ones", hints_[1]);
  }

 private:
  static constexpr uint64_t kLineBits = Bitmap::kLineBits;
  static constexpr uint64_t kLeastLinesPerHint = 4;

  struct Hints {
    uint64_t shift = 0;
    Packed positions;  // followed by the size

    void fields(Fields& field) {
      field("shift", shift);
      field("at", positions);
      field.require(shift < 64, "shift");
    }
  };

  template <bool kValue>
  void take_samples() {
    const uint64_t count = kValue ? rank(size_) : size_ - rank(size_);
    const uint64_t lines = size_ / kLineBits + 1;
    const uint64_t shift = count * bits_for(size_) <= size_ / 8
                               ? 0
                               : std::bit_width(count * kLeastLinesPerHint / lines);
    const uint64_t samples = divide_up(count, uint64_t{1} << shift);
    PackedBuilder positions(samples + 1, size_);
    for (uint64_t sample = 0, line = 0; sample < samples; ++sample) {
      while (line + 1 < lines && bits_.before_line<kValue>(line + 1) <= sample << shift) ++line;
      positions.set(sample, line * kLineBits +
                                bits_.select_in_line<kValue, ScalarLine>(line, sample << shift));
    }
    positions.set(samples, size_);
    hints_[kValue] = {shift, std::move(positions).finish()};
  }

  Bitmap bits_;
  uint64_t size_ = 0;
  std::array<Hints, 2> hints_;
};

}  // namespace calzone
