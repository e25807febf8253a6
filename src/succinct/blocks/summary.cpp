#include "src/succinct/blocks/summary.hpp"

#include <algorithm>

#include "src/succinct/huffman.hpp"

namespace calzone {

void RunCounts::append(const RunCounts& next) {
  runs_ += next.runs_;
  cuts_ += next.cuts_;
  Run last = next.last_;
  if (rows_ == 0) {
    first_ = next.first_;
  } else if (last_.symbol == next.first_.symbol) {
    const uint32_t joined = last_.length + next.first_.length;
    --runs_;
    cuts_ += cuts_in(joined) - cuts_in(last_.length) - cuts_in(next.first_.length);
    if (first_.length == rows_) first_.length = joined;
    if (last.length == next.rows_) last.length = joined;
  }
  last_ = last;
  rows_ += next.rows_;
}

std::optional<Coding> RunCounts::coding(uint64_t letters, unsigned row_bits) const {
  if (rows_ > kMostBlockRows) return std::nullopt;
  std::optional<Coding> best;
  for (const unsigned bits : {8 - bits_for(letters - 1), 8U, 16U}) {
    if (bits == 0) continue;
    const uint64_t runs = runs_ + (bits <= 8 ? cuts_[bits - 1] : 0);
    const uint64_t size = Block::header_size(letters, row_bits) + RunForm::size(runs, bits);
    if (runs <= RunForm::kMostRuns && (!best || size < best->size))
      best = {Form::kRuns, size, bits};
  }
  return best;
}

Summary::Summary(std::span<const uint16_t> symbols) {
  std::array<uint32_t, Symbols::kAlphabet> counts{};
  std::array<uint16_t, Symbols::kAlphabet> seen;
  size_t letters = 0;
  RunCounts runs;
  for_each_run(symbols, [&](uint16_t symbol, size_t length) {
    seen[letters] = symbol;
    letters += counts[symbol] == 0 ? 1 : 0;
    counts[symbol] += static_cast<uint32_t>(length);
    runs.add_run(symbol, static_cast<uint32_t>(length));
  });
  runs_ = runs;
  // Counting the smaller keys has no branch, and there are few letters. Ties keep their order.
  std::array<int32_t, Symbols::kAlphabet> keys;
  for (size_t at = 0; at < letters; ++at)
    keys[at] = static_cast<int32_t>(counts[seen[at]] << 8 | at);
  tallies_.resize(letters);
  for (size_t at = 0; at < letters; ++at) {
    uint32_t place = 0;
    for (size_t other = 0; other < letters; ++other) place += keys[other] < keys[at] ? 1 : 0;
    tallies_[place] = {seen[at], counts[seen[at]]};
  }
}

template <unsigned kDigitBits>
std::optional<Coding> Summary::as_tree(unsigned row_bits) const {
  using Tree = TreeForm<kDigitBits>;
  std::array<uint64_t, Symbols::kAlphabet> weights;
  std::ranges::transform(tallies_, weights.begin(), &Tally::count);
  const auto [digits, levels] =
      huffman_size(std::span(weights).first(tallies_.size()), kDigitBits, Tree::kMostLevels);
  if (digits + rows() > UINT16_MAX) return std::nullopt;
  return Coding{kDigitBits == 1 ? Form::kBinaryTree : Form::kWideTree,
                Block::header_size(tallies_.size(), row_bits) + Tree::size(levels, digits)};
}

template std::optional<Coding> Summary::as_tree<1>(unsigned) const;
template std::optional<Coding> Summary::as_tree<2>(unsigned) const;

}  // namespace calzone
