// A prefix code for pairs of a number and a run length.
//
// The magnitude of a value is the position of its leading one. The two magnitudes of a pair share
// one Huffman codeword, and the bits below the leading ones follow uncoded. There is a separate
// code for each of a few states, and the state is a moving average over the previous pairs. One
// table lookup yields the magnitudes and the next state, so adapting does not slow the reader.
#pragma once

#include <array>
#include <vector>

#include "src/file/fields.hpp"
#include "src/succinct/bit_stream.hpp"

namespace calzone {

// Both members are at least 1.
struct Pair {
  static constexpr unsigned kNumberBits = 41;
  static constexpr unsigned kRunBits = 15;

  uint64_t number;
  uint64_t run;
};

class PairCode {
 public:
  class Reader;
  class Tally;
  class Writer;

  static constexpr unsigned kStateBits = 4;
  static constexpr int kStates = 1 << kStateBits;

  // Returns the state that a pair moves the average towards, given its two magnitudes. The result
  // is clamped to the valid states.
  using Score = int (*)(int number, int run);

  void fields(Fields& field) {
    field("lookup_bits", lookup_bits_);
    field("table", table_);
    field.require(lookup_bits_ >= 1 && lookup_bits_ <= kLongest, "lookup_bits");
    field.require(std::has_single_bit(table_.size()) && table_.size() >> lookup_bits_ > 0, "table");
    if (field.loading()) table_ = table_.unguarded();
  }

 private:
  static constexpr unsigned kLongest = 11;
  // The fields of a table entry, from the lowest bit: the total bits of the pair, the two
  // magnitudes, and the index of the next state's first entry.
  static constexpr unsigned kNumberAt = 7;
  static constexpr unsigned kRunAt = 13;
  static constexpr unsigned kStateAt = 17;

  uint64_t lookup_bits_ = 1;
  Array<uint32_t> table_;
};

class PairCode::Reader {
 public:
  Reader(const PairCode& code, const Array<uint8_t>& bytes, uint64_t first_byte)
      : table_(code.table_.direct(0)),
        shift_(64 - code.lookup_bits_),
        state_mask_(code.table_.size() - (uint64_t{1} << code.lookup_bits_)),
        bytes_(&bytes),
        bit_(8 * first_byte + kStateBits) {
    const uint64_t word = word_at(8 * first_byte);
    state_ = word >> (64 - kStateBits) << code.lookup_bits_ & state_mask_;
    ahead_ = word << kStateBits;
  }

  [[gnu::always_inline]] Pair next() {
    const uint64_t entry = table_[state_ | ahead_ >> shift_];
    const uint64_t word = word_at(bit_);
    const uint64_t bits = entry & low_bits(kNumberAt);
    const uint64_t number = entry >> kNumberAt & 63;
    const uint64_t run = entry >> kRunAt & 15;
    state_ = entry >> kStateAt & state_mask_;
    bit_ += bits;
    // The next lookup need not wait for the next load.
    ahead_ = word << (entry & 63);
    uint64_t rest = word >> (-entry & 63);
    if (bits > kWordBits - kLongest) [[unlikely]] {
      rest = word_at(bit_ - number - run) >> (-(number + run) & 63);
      ahead_ = word_at(bit_);
    }
    return {(rest >> run & low_bits(number)) | uint64_t{1} << number,
            (rest & low_bits(run)) | uint64_t{1} << run};
  }

 private:
  static constexpr unsigned kWordBits = 57;  // the bits of a load that are always valid

  uint64_t word_at(uint64_t bit) const {
    return __builtin_bswap64(bytes_->load<uint64_t>(bit / 8)) << bit % 8;
  }

  const uint32_t* table_;
  uint64_t shift_;
  uint64_t state_mask_;
  const Array<uint8_t>* bytes_;
  uint64_t bit_;
  uint64_t state_;
  uint64_t ahead_;  // starts with the next codeword
};

// How often each pair of magnitudes comes in each state.
class PairCode::Tally {
 public:
  explicit Tally(Score score);

  void add(std::span<const Pair> stream);
  void add(const Tally& other);

 private:
  friend class Writer;

  static constexpr size_t kSymbols = size_t{Pair::kNumberBits} * Pair::kRunBits;

  static size_t symbol_of(Pair pair) {
    return (bits_for(pair.number) - 1) * Pair::kRunBits + bits_for(pair.run) - 1;
  }
  size_t after(size_t state, size_t symbol) const;
  size_t first_state(std::span<const Pair> stream) const;

  std::array<uint8_t, kSymbols> scores_{};
  std::vector<uint64_t> counts_;
};

class PairCode::Writer {
 public:
  explicit Writer(Tally tally);

  // Writes a stream, padded to whole bytes. The stream must have been added to the tally.
  void write(std::span<const Pair> stream, BitWriter& out) const;

  PairCode code() const;

 private:
  struct Word {
    uint16_t bits;
    uint16_t length;
  };

  Tally tally_;
  size_t states_ = kStates;  // or 1, if too few pairs justify more tables
  std::vector<Word> words_;
};

}  // namespace calzone
