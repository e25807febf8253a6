#include "src/base/error.hpp"
#include "src/succinct/elias_fano.hpp"
#include "src/succinct/sequences/symbol_sequence.hpp"

namespace calzone {
namespace {

class PlainBits final : public SymbolSequence {
 public:
  explicit PlainBits(uint64_t length) : SymbolSequence(kPlain, length) {}
  PlainBits(Bitmap::Builder bits, uint64_t length) : PlainBits(length) {
    bits_ = SelectBitmap(std::move(bits).finish(), length);
    ones_ = bits_.rank(length);
  }

  void access(Range positions, uint8_t* out) const override {
    for (uint64_t at = positions.begin; at < positions.end; ++at) *out++ = bits_[at] ? 1 : 0;
  }

  uint64_t rank(uint8_t symbol, uint64_t position) const override {
    const uint64_t ones = with_cpu(cpu_, [this, position] { return bits_.rank(position); });
    return symbol == 1 ? ones : symbol == 0 ? position - ones : 0;
  }

  uint64_t select(uint8_t symbol, uint64_t rank) const override {
    if (symbol == 1 && rank < ones_)
      return with_cpu(cpu_, [this, rank] { return bits_.select<true>(rank); });
    if (symbol != 0 || rank >= length_ - ones_) return length_;
    return with_cpu(cpu_, [this, rank] { return bits_.select<false>(rank); });
  }

  void fields(Fields& field) override {
    field("ones", ones_);
    field("bits", bits_);
  }

 private:
  SelectBitmap bits_;
  uint64_t ones_ = 0;
};

class SparseBits final : public SymbolSequence {
 public:
  explicit SparseBits(uint64_t length, EliasFano ones = {})
      : SymbolSequence(kSparse, length), ones_(std::move(ones)) {}

  void access(Range positions, uint8_t* out) const override {
    std::fill_n(out, positions.size(), 0);
    with_cpu(cpu_, [&] {
      for (uint64_t index = ones_.find(positions.begin).rank; index < ones_.size(); ++index) {
        const uint64_t offset = ones_.select(index) - positions.begin;
        if (offset >= positions.size()) break;
        out[offset] = 1;
      }
    });
  }

  uint64_t rank(uint8_t symbol, uint64_t position) const override {
    const uint64_t ones = with_cpu(cpu_, [this, position] { return ones_.find(position).rank; });
    return symbol == 1 ? ones : symbol == 0 ? position - ones : 0;
  }

  uint64_t select(uint8_t symbol, uint64_t rank) const override {
    if (symbol == 1 && rank < ones_.size())
      return with_cpu(cpu_, [this, rank] { return ones_.select(rank); });
    if (symbol != 0 || rank >= length_ - ones_.size()) return length_;
    return rank + partition_index(0, ones_.size(), [&](uint64_t index) {
             return ones_.select(index) - index <= rank;
           });
  }

  void fields(Fields& field) override { field("ones", ones_); }

 private:
  EliasFano ones_;
};

}  // namespace

OwnedSequence sequence_of_bits(std::span<const uint64_t> words, uint64_t length,
                               SymbolSequence::Kind kind) {
  const auto word_at = [&](uint64_t first) {
    return words[first / 64] & (length - first < 64 ? low_bits(length - first) : UINT64_MAX);
  };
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
  return std::make_unique<PlainBits>(std::move(bits), length);
}

OwnedSequence sequence_of_ones(std::span<const uint64_t> positions, uint64_t length,
                               SymbolSequence::Kind kind) {
  for (size_t at = 0; at < positions.size(); ++at) {
    if (positions[at] >= length || (at > 0 && positions[at] <= positions[at - 1])) {
      fail(CALZONE_ERROR_ARGUMENT, "positions[", at, "] is ", positions[at],
           ", but the positions must ascend and be below ", length);
    }
  }
  if (kind == SymbolSequence::kSparse)
    return std::make_unique<SparseBits>(length, EliasFano(positions, length));
  Bitmap::Builder bits(length);
  for (const uint64_t position : positions) bits.set(position);
  return std::make_unique<PlainBits>(std::move(bits), length);
}

OwnedSequence empty_bit_sequence(SymbolSequence::Kind kind, uint64_t length) {
  if (kind == SymbolSequence::kSparse) return std::make_unique<SparseBits>(length);
  return std::make_unique<PlainBits>(length);
}

}  // namespace calzone
