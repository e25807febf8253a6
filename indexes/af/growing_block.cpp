#include "indexes/af/growing_block.hpp"

#include <algorithm>

namespace calzone {
namespace {

// Logarithms are in fixed point, so that every machine builds the same index.
constexpr unsigned kFractionBits = 11;
constexpr unsigned kMantissaBits = 10;

// log2(1 + i / 2^kMantissaBits), by repeated squaring.
constexpr auto kLogarithms = [] {
  std::array<uint16_t, 1 << kMantissaBits> all{};
  for (uint64_t at = 0; at < all.size(); ++at) {
    uint64_t value = (all.size() + at) << (30 - kMantissaBits);
    for (unsigned bit = 0; bit < kFractionBits; ++bit) {
      value = value * value >> 30;
      all[at] = static_cast<uint16_t>(2 * all[at] + (value >> 31));
      value >>= value >> 31;
    }
  }
  return all;
}();

// count * log2(count), for a count of up to 16 bits.
uint64_t weight_of(uint64_t count) {
  const unsigned whole = bits_for(count) - 1;
  return count * ((whole << kFractionBits) +
                  kLogarithms[count << kMantissaBits >> whole & low_bits(kMantissaBits)]);
}

}  // namespace

void GrowingBlock::clear() { *this = {}; }

void GrowingBlock::append(const Summary& next) {
  for (const auto [symbol, more] : next.tallies()) {
    const uint64_t count = counts_[symbol] + more;
    const uint64_t weight = weight_of(count);
    letters_ += count == more ? 1 : 0;
    weight_ += weight - weights_[symbol];
    most_ = std::max(most_, count);
    counts_[symbol] = static_cast<uint16_t>(count);
    weights_[symbol] = static_cast<uint32_t>(weight);
  }
  runs_.append(next.runs());
}

uint64_t GrowingBlock::size(unsigned row_bits) const {
  const uint64_t header = Block::header_size(letters_, row_bits);
  if (letters_ == 1) return header;
  // A letter with over 2/5 of the rows gets a code of one bit, and the others share the other half.
  const bool has_leader = 5 * most_ > 2 * rows();
  const uint64_t others = rows() - (has_leader ? most_ : 0);
  const uint64_t ideal = weight_of(others) + (has_leader ? weight_of(most_) : 0);
  const uint64_t entropy = (std::max(ideal, weight_) - weight_) >> kFractionBits;
  const uint64_t digits = (has_leader ? rows() : 0) + entropy + others / 24;
  const uint64_t levels = std::min<uint64_t>(letters_ - 1, bits_for(others));
  const uint64_t tree = header + TreeForm<1>::size(levels, digits);
  const std::optional<Coding> runs = runs_.coding(letters_, row_bits);
  return runs ? std::min(runs->size, tree) : tree;
}

}  // namespace calzone
