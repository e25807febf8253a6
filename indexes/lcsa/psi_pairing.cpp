#include "indexes/lcsa/psi_pairing.hpp"

#include <algorithm>
#include <numeric>

#include "indexes/lcsa/rule_forest.hpp"
#include "src/base/pages.hpp"

namespace calzone {

// The suffix array and the cells do not fit in memory together. The constructor therefore fills
// only the first half of the cells' memory. For each position, it stores the position of the next
// row.
template <class Symbol>
PsiPairing<Symbol>::PsiPairing(const SuffixArray& suffixes, const PairingSettings& settings,
                               const Job& job)
    : cells_(suffixes.rows()),
      piece_starts_(divide_up(suffixes.rows(), kPieceRows)),
      piece_ends_(piece_starts_.size()),
      least_lengths_(settings.least_lengths(suffixes.rows())) {
  const uint64_t rows = suffixes.rows();
  grammar_.value_bits = bits_for(rows - 1);
  auto* const next = reinterpret_cast<Symbol*>(cells_.data());
  touch_pages(next, rows * sizeof(Symbol), job);
  suffixes.visit([&](auto positions) {
    if (const uint64_t step = std::min(settings.max_phrase, rows); step > 0) {
      Bitmap::Builder& cuts = cuts_.emplace(rows);
      for (uint64_t row = 0; row < rows; row += step) cuts.set(positions[row]);
    }
    job.for_chunks("taking differences", rows, kPieceRows, [&](uint64_t begin, uint64_t end) {
      piece_starts_[begin / kPieceRows] = static_cast<Symbol>(positions[begin]);
      piece_ends_[begin / kPieceRows] = static_cast<Symbol>(positions[end - 1]);
      for (uint64_t row = begin; row < end; ++row) {
        prefetch(next + positions[std::min(row + kFetchedAhead, end - 1)]);
        next[positions[row]] = static_cast<Symbol>(positions[std::min(row + 1, rows - 1)]);
      }
    });
  });
}

// Expands those links into cells in place. The upper half of the cells overwrites no unread link,
// so it is written first, and then the same is done for the rest.
template <class Symbol>
void PsiPairing<Symbol>::make_cells(const Job& job) {
  const auto* const next = reinterpret_cast<const uint8_t*>(cells_.data());
  const uint64_t mask = low_bits(grammar_.value_bits);
  for (uint64_t end = cells_.size(), first = 0; end > 0; end = first) {
    first = end == 1 ? 0 : divide_up(end, 2);
    job.quiet().for_chunks("", end - first, kMiB, [&](uint64_t from, uint64_t to) {
      for (uint64_t position = first + from; position < first + to; ++position) {
        const auto link = load_unaligned<Symbol>(next + position * sizeof(Symbol));
        cells_[position] = {static_cast<Symbol>((link - position) & mask), link};
      }
    });
  }
  for (const Symbol position : piece_ends_) cells_[position].next = kNone;
}

template <class Symbol>
PairGrammar<Symbol> PsiPairing<Symbol>::compress(uint64_t most_rules, const Job& job) && {
  const uint64_t rows = cells_.size();
  make_cells(job);
  most_rules_ = std::min(most_rules, rows - 1);
  grammar_.make_room(most_rules_);

  const auto top = static_cast<uint8_t>(least_lengths_.size() - 1);
  levels_ = CellLevels(rows, top);

  // Pairs that one level misses are replaced at the next level.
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
  constexpr size_t kAtOnce = 8192;
  constexpr size_t kAhead = 64;
  uint64_t replaced = 0;
  std::vector<Symbol> batch(std::min<uint64_t>(kAtOnce, cells_.size()) + 64 + 2 * kAhead);
  const auto fetch_right = [&](Symbol position) {
    prefetch(&cells_[std::min<uint64_t>(cells_[position].next, cells_.size())]);
  };
  for (uint64_t first = 0; first < cells_.size();) {
    size_t size = 0;
    for (; size < kAtOnce && first < cells_.size(); first += 64) {
      for (uint64_t wanted = levels_.at_least(first / 64, level); wanted != 0; wanted &= wanted - 1)
        batch[size++] = static_cast<Symbol>(first + lowest_one(wanted));
    }
    for (size_t at = 0; at < 2 * kAhead; ++at) prefetch(&cells_[batch[at]]);
    for (size_t at = 0; at < kAhead; ++at) fetch_right(batch[at]);
    for (size_t at = 0; at < size; ++at) {
      prefetch(&cells_[batch[at + 2 * kAhead]]);
      fetch_right(batch[at + kAhead]);
      const Cell cell = cells_[batch[at]];
      if (cell.symbol == kNone || cell.next == kNone || (cuts_ && (*cuts_)[cell.next])) {
        spent_.push_back(batch[at]);
        continue;
      }
      const Symbol right = cells_[cell.next].symbol;
      if (cell.symbol != chain_pair_.left || right != chain_pair_.right ||
          chain_.size() == kLongestChain) {
        // The most common chain by far.
        if (chain_.size() == 1) {
          spent_.push_back(chain_.back());
          chain_.clear();
        } else {
          replaced += settle_chain(level);
        }
        chain_pair_ = {cell.symbol, right};
      }
      chain_.push_back(batch[at]);
    }
    lower(spent_, 0);
    spent_.clear();
  }
  return replaced + settle_chain(level);
}

template <class Symbol>
void PsiPairing<Symbol>::lower(std::span<const Symbol> positions, unsigned level) {
  for (size_t at = 0; at < positions.size();) {
    const uint64_t group = positions[at] / 64;
    uint64_t cells = 0;
    for (; at < positions.size() && positions[at] / 64 == group; ++at)
      cells |= uint64_t{1} << positions[at] % 64;
    levels_.set(group, cells, level);
  }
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
    if (replaced > 0) grammar_.add_rule(chain_pair_, length);
  } else {
    unsigned next_level = 0;
    while (!is_long && chain_.size() >= least_lengths_[next_level + 1]) ++next_level;
    lower(chain_, next_level);
  }
  chain_.clear();
  return replaced;
}

// Replaces each link by the piece's first row plus the cell's number in the piece. Returns how many
// cells are left before each piece.
template <class Symbol>
std::vector<uint64_t> PsiPairing<Symbol>::number_cells(const Job& job) {
  constexpr uint64_t kAtOnce = 128;
  std::vector<uint64_t> before(piece_starts_.size() + 1);
  job.for_chunks(
      "reading the sequence", piece_starts_.size(), kAtOnce, [&](uint64_t begin, uint64_t end) {
        const std::span next(&piece_starts_[begin], end - begin);
        for (uint64_t number = 0, left = next.size(); left > 0; ++number) {
          for (size_t lane = 0; lane < next.size(); ++lane) {
            if (next[lane] == kNone) continue;
            next[lane] = std::exchange(cells_[next[lane]].next,
                                       static_cast<Symbol>((begin + lane) * kPieceRows + number));
            if (next[lane] != kNone) {
              prefetch(&cells_[next[lane]]);
              continue;
            }
            before[begin + lane + 1] = number + 1;
            --left;
          }
        }
      });
  std::partial_sum(before.begin(), before.end(), before.begin());
  return before;
}

// Frees the memory of the cells that have joined others, and of those in pieces before `row`.
template <class Symbol>
void PsiPairing<Symbol>::keep_cells_from(uint64_t row, const Job& job) {
  std::vector<uint64_t> kept(divide_up(cells_.size(), kPieceRows));
  job.quiet().for_chunks("", cells_.size(), kPieceRows, [&](uint64_t begin, uint64_t end) {
    Cell* const out = &cells_[begin];
    uint64_t size = 0;
    for (const Cell cell : cells_.span().subspan(begin, end - begin)) {
      out[size] = cell;
      size += ((cell.symbol != kNone) & (cell.next >= row)) ? 1 : 0;
    }
    kept[begin / kPieceRows] = size;
  });
  uint64_t size = 0;
  for (uint64_t chunk = 0; chunk < kept.size(); size += kept[chunk++])
    std::memmove(cells_.data() + size, &cells_[chunk * kPieceRows], kept[chunk] * sizeof(Cell));
  cells_.shrink(size);
}

// In rounds, so that the sequence grows only as the cells shrink.
template <class Symbol>
void PsiPairing<Symbol>::collect_sequence(const Job& job) {
  const uint64_t room = cells_.size() * sizeof(Cell) + cells_.size() / 2;
  const std::vector<uint64_t> before = number_cells(job);
  grammar_.symbols = Buffer<Symbol>(before.back());
  Symbol* const symbols = grammar_.symbols.data();
  auto& pieces = grammar_.sequence;
  while (pieces.size() + 1 < before.size()) {
    const uint64_t first = pieces.size();
    keep_cells_from(first * kPieceRows, job);
    do {
      pieces.emplace_back(symbols + before[pieces.size()], symbols + before[pieces.size() + 1]);
    } while (pieces.size() + 1 < before.size() &&
             before[pieces.size()] * sizeof(Symbol) + cells_.size() * sizeof(Cell) < room);
    touch_pages(symbols + before[first], (before[pieces.size()] - before[first]) * sizeof(Symbol),
                job);
    job.for_chunks(
        "gathering the sequence", cells_.size(), kPieceRows, [&](uint64_t begin, uint64_t end) {
          Symbol unused = 0;
          const auto place_of = [&](Cell cell) {
            const uint64_t piece = cell.next / kPieceRows;
            return piece < pieces.size() ? symbols + before[piece] + cell.next % kPieceRows
                                         : &unused;
          };
          for (uint64_t at = begin; at < end; ++at) {
            prefetch(place_of(cells_[std::min(at + kFetchedAhead, end - 1)]));
            *place_of(cells_[at]) = cells_[at].symbol;
          }
        });
  }
}

template class PsiPairing<uint32_t>;
template class PsiPairing<uint64_t>;

}  // namespace calzone
