#include "indexes/lcsa/psi_pairing.hpp"

#include <algorithm>
#include <array>

#include "indexes/lcsa/rule_forest.hpp"
#include "src/base/vectors.hpp"

namespace calzone {
namespace {

constexpr uint64_t kLongestChain = uint64_t{1} << 16;

std::vector<uint64_t> least_lengths(unsigned effort) {
  std::vector<uint64_t> lengths = {0, 2};
  while (effort > 0 && lengths.back() < kLongestChain / 4) {
    lengths.push_back(lengths.back() + std::max<uint64_t>(1, lengths.back() * 4 >> effort));
  }
  return lengths;
}

}  // namespace

template <class Symbol>
PsiPairing<Symbol>::PsiPairing(std::span<const Symbol> positions, const Job& job)
    : cells_(positions.size()) {
  const uint64_t rows = positions.size();
  grammar_.value_bits = bits_for(rows - 1);
  const uint64_t mask = low_bits(grammar_.value_bits);
  piece_starts_.resize(divide_up(rows, kPieceRows));
  job.for_chunks("taking differences", rows, kPieceRows, [&](uint64_t begin, uint64_t end) {
    piece_starts_[begin / kPieceRows] = positions[begin];
    for (uint64_t row = begin; row < end; ++row) {
      const Symbol next = positions[std::min(row + 1, rows - 1)];
      cells_[positions[row]] = {static_cast<Symbol>((next - positions[row]) & mask),
                                row + 1 < end ? next : kNone};
    }
  });
}

template <class Symbol>
PairGrammar<Symbol> PsiPairing<Symbol>::compress(unsigned effort, uint64_t most_rules,
                                                 const Job& job) && {
  const uint64_t rows = cells_.size();
  most_rules_ = std::min(most_rules, rows - 1);
  grammar_.pairs = Buffer<typename PairGrammar<Symbol>::Rule>(most_rules_);
  grammar_.lengths = Buffer<uint8_t>(most_rules_);

  least_lengths_ = least_lengths(effort);
  const auto top = static_cast<uint8_t>(least_lengths_.size() - 1);
  levels_ = Buffer<uint8_t>(rows);
  std::fill(levels_.begin(), levels_.end(), top);

  // What a level leaves undone, the next takes up.
  const uint64_t worth_another_pass = rows / 1024;
  for (uint8_t level = top; level > 0; --level) {
    do {
      job.report("replacing pairs", top - level, top);
    } while (grammar_.rules < most_rules_ && pass(level) > worth_another_pass);
  }
  levels_ = {};
  collect_sequence(job);
  cells_ = {};
  return std::move(grammar_);
}

template <class Symbol>
uint64_t PsiPairing<Symbol>::pass(uint8_t level) {
  constexpr size_t kAtOnce = 128;
  uint64_t replaced = 0;
  std::array<Symbol, kAtOnce + 16> batch;
  for (uint64_t first = 0; first < cells_.size();) {
    size_t size = 0;
    for (; size < kAtOnce && first < cells_.size(); first += 16) {
      // The bytes past the end are zero.
      uint32_t wanted = true_bytes(load_unaligned<Chars>(&levels_[first]) >= level);
      for (; wanted != 0; wanted &= wanted - 1)
        batch[size++] = static_cast<Symbol>(first + lowest_one(wanted));
    }
    for (size_t at = 0; at < size; ++at) prefetch(&cells_[batch[at]]);
    for (size_t at = 0; at < size; ++at)
      prefetch(&cells_[std::min<uint64_t>(cells_[batch[at]].next, cells_.size())]);
    for (size_t at = 0; at < size; ++at) {
      const Cell cell = cells_[batch[at]];
      if (cell.symbol == kNone || cell.next == kNone) {
        levels_[batch[at]] = 0;
        continue;
      }
      const Symbol right = cells_[cell.next].symbol;
      if (cell.symbol != chain_pair_.left || right != chain_pair_.right ||
          chain_.size() == kLongestChain) {
        replaced += settle_chain(level);
        chain_pair_ = {cell.symbol, right};
      }
      chain_.push_back(batch[at]);
    }
  }
  return replaced + settle_chain(level);
}

// Replaces the chain's pairs by a new rule, or else leaves them to a lower level.
template <class Symbol>
uint64_t PsiPairing<Symbol>::settle_chain(uint8_t level) {
  const auto [left, right] = chain_pair_;
  const bool is_long = chain_.size() >= least_lengths_[level];
  const uint64_t length = is_long ? grammar_.length_of(left) + grammar_.length_of(right) : 0;
  uint64_t replaced = 0;
  if (is_long && length <= RuleForest::kMostValues && grammar_.rules < most_rules_) {
    const auto symbol = static_cast<Symbol>((uint64_t{1} << grammar_.value_bits) + grammar_.rules);
    for (const Symbol position : chain_) {
      Cell& cell = cells_[position];
      // Pairs may overlap, so an earlier replacement may have taken this one apart.
      if (cell.symbol != left || cell.next == kNone || cells_[cell.next].symbol != right) continue;
      cells_[cell.next].symbol = kNone;
      cell = {symbol, cells_[cell.next].next};
      ++replaced;
    }
    grammar_.pairs[grammar_.rules] = chain_pair_;
    grammar_.lengths[grammar_.rules] = static_cast<uint8_t>(length - 1);

    grammar_.rules += replaced > 0 ? 1 : 0;
  } else {
    uint8_t lower = 0;
    while (!is_long && chain_.size() >= least_lengths_[lower + 1]) ++lower;
    for (const Symbol position : chain_) levels_[position] = lower;
  }
  chain_.clear();
  return replaced;
}

template <class Symbol>
void PsiPairing<Symbol>::collect_sequence(const Job& job) {
  constexpr uint64_t kAtOnce = 32;
  grammar_.sequence.resize(piece_starts_.size());
  job.for_chunks("reading the sequence", piece_starts_.size(), kAtOnce,
                 [&](uint64_t begin, uint64_t end) {
                   const std::span next(&piece_starts_[begin], end - begin);
                   for (bool any = true; std::exchange(any, false);) {
                     for (const Symbol position : next)
                       prefetch(&cells_[std::min<uint64_t>(position, cells_.size())]);
                     for (size_t lane = 0; lane < next.size(); ++lane) {
                       if (next[lane] == kNone) continue;
                       grammar_.sequence[begin + lane].push_back(cells_[next[lane]].symbol);
                       next[lane] = cells_[next[lane]].next;
                       any = true;
                     }
                   }
                   for (uint64_t piece = begin; piece < end; ++piece)
                     grammar_.sequence[piece].shrink_to_fit();
                 });
}

template class PsiPairing<uint32_t>;
template class PsiPairing<uint64_t>;

}  // namespace calzone
