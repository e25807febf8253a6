#include "indexes/lcsa/exact_pairing.hpp"

#include <numeric>

#include "indexes/lcsa/rule_forest.hpp"

namespace calzone {

template <class Symbol>
ExactPairing<Symbol>::ExactPairing(const SuffixArray& suffixes, const PairingSettings& settings,
                                   const Job& job)
    : settings_(settings), cells_(suffixes.rows()) {
  const uint64_t rows = suffixes.rows();
  grammar_.value_bits = bits_for(rows - 1);
  suffixes.visit([&](auto positions) {
    job.for_chunks("taking differences", rows, kPieceRows, [&](uint64_t begin, uint64_t end) {
      for (uint64_t row = begin; row < end; ++row) {
        const uint64_t difference =
            uint64_t{positions[std::min(row + 1, rows - 1)]} - positions[row];
        cells_[row] = {static_cast<Symbol>(difference & low_bits(grammar_.value_bits)), kNone};
      }
    });
  });
}

// The rows are first partitioned by a hash of their pairs, so that each part can be sorted within
// the cache.
template <class Symbol>
void ExactPairing<Symbol>::list_first_pairs(const Job& job) {
  const uint64_t rows = cells_.size() - 1;
  const uint64_t parts = rows / kPieceRows + 1;
  const auto part_of = [&](uint64_t row) {
    return scaled(
        (cells_[row].symbol * 0x9E3779B97F4A7C15 + cells_[row + 1].symbol) * 0xBF58476D1CE4E5B9,
        parts);
  };
  std::vector<uint64_t> ends(parts + 1);
  for (uint64_t row = 0; row < rows; ++row) ++ends[part_of(row) + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  const Buffer<Symbol> parted(rows);
  for (uint64_t row = 0; row < rows; ++row) parted[ends[part_of(row)]++] = static_cast<Symbol>(row);
  for (uint64_t part = 0, at = 0; part < parts; ++part) {
    job.report("counting pairs", part, parts);
    for (; at < ends[part]; ++at) {
      prefetch(&cells_[parted[std::min(at + kFetchedAhead / 4, rows - 1)]]);
      note_pair(parted[at]);
    }
    list_noted();
  }
}

template <class Symbol>
void ExactPairing<Symbol>::note_pair(uint64_t row) {
  const uint64_t next = after(row);
  if (next < cells_.size() && settings_.may_join_at(next) &&
      after(next) - row <= RuleForest::kMostValues)
    noted_.push_back({cells_[row].symbol, cells_[next].symbol, static_cast<Symbol>(row)});
}

template <class Symbol>
void ExactPairing<Symbol>::list_noted() {
  std::ranges::sort(noted_);
  for (size_t first = 0, end = 0; first < noted_.size(); first = end) {
    while (end < noted_.size() && noted_[end].left == noted_[first].left &&
           noted_[end].right == noted_[first].right)
      ++end;
    const auto count = static_cast<Symbol>(end - first);
    if (count < 2) continue;
    const auto pair = static_cast<Symbol>(pairs_.size());
    pairs_.push_back({places_.size(), count, count});
    queue_[count].push_back(pair);
    for (size_t at = first; at < end; ++at) {
      places_.push_back(noted_[at].row);
      cells_[noted_[at].row].pair = pair;
    }
  }
  noted_.clear();
}

template <class Symbol>
void ExactPairing<Symbol>::unlist(uint64_t row) {
  const Symbol pair = std::exchange(cells_[row].pair, kNone);
  if (pair != kNone) --pairs_[pair].count;
}

template <class Symbol>
void ExactPairing<Symbol>::find_rows(Symbol pair) {
  const auto first = places_.begin() + pairs_[pair].first;
  rows_.assign(first, first + pairs_[pair].listed);
  for (size_t at = 0; at < std::min(rows_.size(), kFetchedAhead); ++at)
    prefetch(&cells_[rows_[at]]);
  uint64_t taken = 0;
  std::erase_if(rows_, [&](uint64_t row) {
    if (row < taken || !has_pair(row, pair)) return true;
    taken = after(after(row));
    return false;
  });
}

template <class Symbol>
void ExactPairing<Symbol>::replace_rows() {
  const uint64_t second = after(rows_[0]);
  const auto length = static_cast<Symbol>(after(second) - rows_[0]);
  const Symbol symbol = grammar_.add_rule({cells_[rows_[0]].symbol, cells_[second].symbol}, length);
  for (const uint64_t row : rows_) {
    const uint64_t next = after(row);
    if (row > 0) unlist(before(row));
    unlist(row);
    unlist(next);
    cells_[row].symbol = symbol;
    cells_[next] = cells_[row + 1] = cells_[row + length - 1] = {kNone, length};
  }
  for (const uint64_t row : rows_) {
    if (row > 0 && cells_[before(row)].symbol != symbol) note_pair(before(row));
    note_pair(row);
  }
  list_noted();
}

template <class Symbol>
PairGrammar<Symbol> ExactPairing<Symbol>::compress(uint64_t most_rules, const Job& job) && {
  constexpr uint64_t kReportedEvery = 1 << 16;
  most_rules = std::min(most_rules, cells_.size() / 2);
  grammar_.make_room(most_rules);
  list_first_pairs(job);
  for (uint64_t turn = 0, replaced = 0; !queue_.empty() && grammar_.rules < most_rules; ++turn) {
    if (turn % kReportedEvery == 0) job.report("replacing pairs", replaced, cells_.size());
    const auto top = std::prev(queue_.end());
    const Symbol most = top->first;
    const Symbol pair = top->second.back();
    top->second.pop_back();
    if (top->second.empty()) queue_.erase(top);
    // Overlapping occurrences, as in a run of one symbol, are found only by reading the list.
    Symbol count = pairs_[pair].count;
    if (count >= most) {
      find_rows(pair);
      count = static_cast<Symbol>(rows_.size());
    }
    if (count >= most) {
      replace_rows();
      replaced += count;
    } else if (count >= 2) {
      queue_[count].push_back(pair);
    }
  }
  pairs_ = {};
  places_ = {};
  queue_ = {};
  collect_sequence();
  return std::move(grammar_);
}

template <class Symbol>
void ExactPairing<Symbol>::collect_sequence() {
  const auto is_left = [](Cell cell) { return cell.symbol != kNone; };
  grammar_.symbols = Buffer<Symbol>(std::ranges::count_if(cells_, is_left));
  Symbol* out = grammar_.symbols.data();
  for (uint64_t row = 0; row < cells_.size(); row += kPieceRows) {
    const Symbol* const first = out;
    for (const Cell cell : cells_.span().subspan(row, std::min(kPieceRows, cells_.size() - row))) {
      if (is_left(cell)) *out++ = cell.symbol;
    }
    grammar_.sequence.emplace_back(first, out - first);
  }
  cells_ = {};
}

template class ExactPairing<uint32_t>;
template class ExactPairing<uint64_t>;

}  // namespace calzone
