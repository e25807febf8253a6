#include "src/base/error.hpp"
#include "src/succinct/elias_fano.hpp"
#include "src/succinct/rrr_bitmap.hpp"
#include "src/succinct/sequences/symbol_sequence.hpp"

#ifdef __x86_64__
#include "src/succinct/wide_line.hpp"
#endif

namespace calzone {
namespace {

// Each kind of bits has the same functions. A selected bit must exist.
class PlainBits {
 public:
  static constexpr SymbolSequence::Kind kKind = SymbolSequence::kPlain;

  PlainBits() = default;
  PlainBits(Bitmap::Builder bits, uint64_t length)
      : bits_(std::move(bits).finish(), length), ones_(bits_.rank(length)) {}

  const SelectBitmap& bitmap() const { return bits_; }
  uint64_t ones() const { return ones_; }
  void copy(Range positions, uint8_t* out) const {
    for (uint64_t at = positions.begin; at < positions.end; ++at) *out++ = bits_[at] ? 1 : 0;
  }
  template <class InLine>
  bool at(uint64_t position) const {
    return bits_[position];
  }
  template <class InLine>
  uint64_t rank(uint64_t position) const {
    return bits_.rank<InLine>(position);
  }
  template <bool kValue, class InLine>
  uint64_t select(uint64_t index) const {
    return bits_.select<kValue, InLine>(index);
  }

  void fields(Fields& field) {
    field("ones", ones_);
    field("bits", bits_);
  }

 private:
  SelectBitmap bits_;
  uint64_t ones_ = 0;
};

struct SparseBits {
  static constexpr SymbolSequence::Kind kKind = SymbolSequence::kSparse;

  uint64_t ones() const { return set.size(); }
  void copy(Range positions, uint8_t* out) const {
    std::fill_n(out, positions.size(), 0);
    for (uint64_t index = set.find(positions.begin).rank; index < set.size(); ++index) {
      const uint64_t offset = set.select(index) - positions.begin;
      if (offset >= positions.size()) break;
      out[offset] = 1;
    }
  }
  template <class InLine>
  bool at(uint64_t position) const {
    return set.find<InLine>(position).is_member;
  }
  template <class InLine>
  uint64_t rank(uint64_t position) const {
    return set.find<InLine>(position).rank;
  }
  template <bool kValue, class InLine>
  uint64_t select(uint64_t index) const {
    return kValue ? set.select<InLine>(index) : select_zero(index);
  }
  [[gnu::noinline]] uint64_t select_zero(uint64_t index) const {
    return with_cpu(cpu, [&] {
      return index + partition_index(0, set.size(),
                                     [&](uint64_t at) { return set.select(at) - at <= index; });
    });
  }

  void fields(Fields& field) { field("ones", set); }

  EliasFano set;
  CpuLevel cpu = chosen_cpu_level();
};

struct RrrBits {
  static constexpr SymbolSequence::Kind kKind = SymbolSequence::kRrr;

  uint64_t ones() const { return bits.ones(); }
  void copy(Range positions, uint8_t* out) const { bits.copy(positions, out); }
  template <class InLine>
  bool at(uint64_t position) const {
    return bits[position];
  }
  template <class InLine>
  uint64_t rank(uint64_t position) const {
    return bits.rank(position);
  }
  template <bool kValue, class InLine>
  uint64_t select(uint64_t index) const {
    return bits.select<kValue>(index);
  }

  void fields(Fields& field) { field("bits", bits); }

  RrrBitmap bits;
};

template <class Bits>
class BitSequence : public SymbolSequence {
 public:
  BitSequence(uint64_t length, Bits bits)
      : SymbolSequence(Bits::kKind, length), bits_(std::move(bits)) {}

  void access(Range positions, uint8_t* out) const override {
    with_cpu(cpu_, [this, positions, out] { bits_.copy(positions, out); });
  }
  uint8_t at(uint64_t position) const override {
    return with_cpu(cpu_, [this, position] { return at_by<ScalarLine>(position); });
  }
  uint64_t rank(uint8_t symbol, uint64_t position) const override {
    return with_cpu(cpu_,
                    [this, symbol, position] { return rank_by<ScalarLine>(symbol, position); });
  }
  uint64_t select(uint8_t symbol, uint64_t rank) const override {
    return with_cpu(cpu_, [this, symbol, rank] { return select_by<ScalarLine>(symbol, rank); });
  }
  void fields(Fields& field) override { bits_.fields(field); }

 protected:
  template <class InLine>
  uint8_t at_by(uint64_t position) const {
    return bits_.template at<InLine>(position) ? 1 : 0;
  }

  template <class InLine>
  uint64_t rank_by(uint8_t symbol, uint64_t position) const {
    const uint64_t ones = bits_.template rank<InLine>(position);
    return symbol == 1 ? ones : symbol == 0 ? position - ones : 0;
  }

  template <class InLine>
  uint64_t select_by(uint8_t symbol, uint64_t rank) const {
    if (symbol == 1 && rank < bits_.ones()) return bits_.template select<true, InLine>(rank);
    if (symbol != 0 || rank >= length_ - bits_.ones()) return length_;
    return bits_.template select<false, InLine>(rank);
  }

  Bits bits_;
};

#ifdef __x86_64__
// A query is so short that the call of with_cpu would show in its time. So would the saving of
// registers, in the cases that need only one read.
template <class Bits>
class WideBitSequence final : public BitSequence<Bits> {
 public:
  using BitSequence<Bits>::BitSequence;

  [[CALZONE_WIDE]] uint8_t at(uint64_t position) const override {
    if constexpr (Bits::kKind == SymbolSequence::kRrr) {
      if (this->bits_.bits.is_surely_zero(position)) return 0;
    }
    return full_at(position);
  }
  [[CALZONE_WIDE, CALZONE_INLINE_ALL]] uint64_t rank(uint8_t symbol,
                                                     uint64_t position) const override {
    return this->template rank_by<WideLine>(symbol, position);
  }
  [[CALZONE_WIDE]] uint64_t select(uint8_t symbol, uint64_t rank) const override {
    if constexpr (Bits::kKind == SymbolSequence::kPlain) {
      const PlainBits& own = this->bits_;
      if (symbol == 1 && own.bitmap().lists_ones() && rank < own.ones())
        return own.bitmap().listed_one(rank);
    }
    return full_select(symbol, rank);
  }

 private:
  [[CALZONE_WIDE, CALZONE_INLINE_ALL, gnu::noinline]] uint8_t full_at(uint64_t position) const {
    return this->template at_by<WideLine>(position);
  }
  [[CALZONE_WIDE, CALZONE_INLINE_ALL, gnu::noinline]] uint64_t full_select(uint8_t symbol,
                                                                           uint64_t rank) const {
    return this->template select_by<WideLine>(symbol, rank);
  }
};
#endif

template <class Bits>
OwnedSequence bit_sequence(uint64_t length, Bits bits = {}) {
#ifdef __x86_64__
  if (chosen_cpu_level() >= CpuLevel::kAvx512)
    return std::make_unique<WideBitSequence<Bits>>(length, std::move(bits));
#endif
  return std::make_unique<BitSequence<Bits>>(length, std::move(bits));
}

}  // namespace

OwnedSequence sequence_of_bits(std::span<const uint64_t> words, uint64_t length,
                               SymbolSequence::Kind kind) {
  const auto word_at = [&](uint64_t first) {
    return words[first / 64] & (length - first < 64 ? low_bits(length - first) : UINT64_MAX);
  };
  if (kind == SymbolSequence::kRrr) return bit_sequence(length, RrrBits{{length, word_at}});
  if (kind == SymbolSequence::kSparse) {
    std::vector<uint64_t> positions;
    for (uint64_t first = 0; first < length; first += 64) {
      for (uint64_t word = word_at(first); word != 0; word &= word - 1)
        positions.push_back(first + lowest_one(word));
    }
    return sequence_of_ones(positions, length, kind);
  }
  Bitmap::Builder bits(length);
  for (uint64_t first = 0; first < length; first += 64) bits.set_word(first, word_at(first));
  return bit_sequence(length, PlainBits(std::move(bits), length));
}

OwnedSequence sequence_of_ones(std::span<const uint64_t> positions, uint64_t length,
                               SymbolSequence::Kind kind) {
  for (size_t at = 0; at < positions.size(); ++at) {
    if (positions[at] >= length || (at > 0 && positions[at] <= positions[at - 1])) {
      fail(CALZONE_ERROR_ARGUMENT, "positions[", at, "] is ", positions[at],
           ", but the positions must ascend and be below ", length);
    }
  }
  if (kind == SymbolSequence::kSparse) return bit_sequence(length, SparseBits{{positions, length}});
  Bitmap::Builder bits(length);
  for (const uint64_t position : positions) bits.set(position);
  if (kind == SymbolSequence::kPlain)
    return bit_sequence(length, PlainBits(std::move(bits), length));
  return bit_sequence(length,
                      RrrBits{{length, [&](uint64_t first) { return bits.word_at(first); }}});
}

OwnedSequence empty_bit_sequence(SymbolSequence::Kind kind, uint64_t length) {
  if (kind == SymbolSequence::kSparse) return bit_sequence<SparseBits>(length);
  return kind == SymbolSequence::kRrr ? bit_sequence<RrrBits>(length)
                                      : bit_sequence<PlainBits>(length);
}

}  // namespace calzone
