#include "src/succinct/pair_code.hpp"

#include <algorithm>
#include <numeric>

#include "src/succinct/huffman.hpp"

namespace calzone {

PairCode::Tally::Tally(Score score) : counts_(kStates * kSymbols) {
  for (int symbol = 0, runs = Pair::kRunBits; symbol < int{kSymbols}; ++symbol)
    scores_[symbol] =
        static_cast<uint8_t>(std::clamp(score(symbol / runs, symbol % runs), 0, kStates - 1));
}

size_t PairCode::Tally::after(size_t state, size_t symbol) const {
  return (2 * state + scores_[symbol] + 1) / 3;
}

// As if the stream's first few pairs had come before it.
size_t PairCode::Tally::first_state(std::span<const Pair> stream) const {
  size_t state = kStates / 2;
  for (size_t at = std::min<size_t>(stream.size(), 8); at-- > 0;)
    state = after(state, symbol_of(stream[at]));
  return state;
}

void PairCode::Tally::add(std::span<const Pair> stream) {
  size_t state = first_state(stream);
  for (const Pair pair : stream) {
    const size_t symbol = symbol_of(pair);
    ++counts_[state * kSymbols + symbol];
    state = after(state, symbol);
  }
}

void PairCode::Tally::add(const Tally& other) {
  std::ranges::transform(counts_, other.counts_, counts_.begin(), std::plus());
}

PairCode::Writer::Writer(Tally tally) : tally_(std::move(tally)) {
  constexpr uint64_t kWorthStates = uint64_t{1} << 21;
  constexpr size_t kSymbols = Tally::kSymbols;
  std::vector<uint64_t>& counts = tally_.counts_;
  if (std::reduce(counts.begin(), counts.end()) < kWorthStates) {
    states_ = 1;
    for (size_t at = kSymbols; at < counts.size(); ++at) counts[at % kSymbols] += counts[at];
  }
  words_.resize(states_ * kSymbols);
  for (size_t first = 0; first < words_.size(); first += kSymbols) {
    const auto own = std::span(counts).subspan(first, kSymbols);
    // A longer limit saves a hundredth of the streams, but its tables leave the first level of
    // cache.
    const uint64_t present = kSymbols - std::ranges::count(own, 0);
    const auto lengths = huffman_lengths(own, 1, std::clamp(bits_for(present) + 1, 9U, kLongest));
    for_each_canonical(lengths, kLongest, [&](size_t symbol, uint64_t bits) {
      words_[first + symbol] = {static_cast<uint16_t>(bits),
                                static_cast<uint16_t>(lengths[symbol])};
    });
  }
}

void PairCode::Writer::write(std::span<const Pair> stream, BitWriter& out) const {
  size_t state = tally_.first_state(stream);
  out.put(state, kStateBits);
  for (const Pair pair : stream) {
    const size_t symbol = Tally::symbol_of(pair);
    const Word word = words_[(state & (states_ - 1)) * Tally::kSymbols + symbol];
    const unsigned number = bits_for(pair.number) - 1;
    const unsigned run = bits_for(pair.run) - 1;
    out.put(word.bits, word.length);
    out.put((pair.number & low_bits(number)) << run | (pair.run & low_bits(run)), number + run);
    state = tally_.after(state, symbol);
  }
  out.pad();
}

PairCode PairCode::Writer::code() const {
  PairCode code;
  for (const Word word : words_)
    code.lookup_bits_ = std::max<uint64_t>(code.lookup_bits_, word.length);
  Buffer<uint32_t> table(states_ << code.lookup_bits_);
  for (size_t at = 0; at < words_.size(); ++at) {
    const Word word = words_[at];
    if (word.length == 0) continue;
    const size_t state = at / Tally::kSymbols;
    const size_t symbol = at % Tally::kSymbols;
    const uint64_t number = symbol / Pair::kRunBits;
    const uint64_t run = symbol % Pair::kRunBits;
    const uint64_t next = (tally_.after(state, symbol) & (states_ - 1)) << code.lookup_bits_;
    const uint64_t spare = code.lookup_bits_ - word.length;
    std::fill_n(&table[state << code.lookup_bits_ | uint64_t{word.bits} << spare],
                uint64_t{1} << spare,
                static_cast<uint32_t>((word.length + number + run) | number << kNumberAt |
                                      run << kRunAt | next << kStateAt));
  }
  code.table_ = Array<uint32_t>(std::move(table));
  return code;
}

}  // namespace calzone
