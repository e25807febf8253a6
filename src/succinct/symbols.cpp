#include "src/succinct/symbols.hpp"

#include <algorithm>
#include <numeric>

#include "src/base/bits.hpp"

namespace calzone {

void widen_symbols(Bytes bytes, uint64_t terminator_at, std::span<uint16_t> out) {
  std::ranges::transform(bytes, out.begin(),
                         [](uint8_t byte) { return static_cast<uint16_t>(symbol_of(byte)); });
  if (terminator_at < out.size()) out[terminator_at] = 0;
}

void add_counts(std::span<const uint16_t> symbols, Counts& counts) {
  // Several tables, so that a run of one symbol does not wait on its own counter.
  constexpr size_t kTables = 4;
  constexpr size_t kWorthTables = 256;
  while (symbols.size() >= kWorthTables) {
    // The size of a table is not near a power of two, so the counters of a symbol do not alias.
    std::array<std::array<uint32_t, Symbols::kAlphabet + 15>, kTables> tables{};
    const size_t size = std::min<size_t>(symbols.size(), UINT32_MAX) / kTables * kTables;
    for (size_t at = 0; at < size; at += kTables) {
      for (size_t table = 0; table < kTables; ++table) ++tables[table][symbols[at + table]];
    }
    for (size_t symbol = 0; symbol < counts.size(); ++symbol)
      counts[symbol] +=
          tables[0][symbol] + tables[1][symbol] + tables[2][symbol] + tables[3][symbol];
    symbols = symbols.subspan(size);
  }
  for (const uint16_t symbol : symbols) ++counts[symbol];
}

std::vector<Counts> count_chunks(const Symbols& symbols, uint64_t chunk, const Job& job) {
  std::vector<Counts> before(divide_up(symbols.size, chunk) + 1);
  job.for_chunks("counting symbols", symbols.size, chunk, [&](uint64_t begin, uint64_t end) {
    add_counts(symbols.piece(begin, end), before[begin / chunk + 1]);
  });
  for (size_t at = 1; at < before.size(); ++at) {
    std::ranges::transform(before[at], before[at - 1], before[at].begin(), std::plus());
  }
  return before;
}

Counts sorted_starts(const Counts& counts) {
  Counts starts{};
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), uint64_t{0});
  return starts;
}

Buffer<uint64_t> sorted_bounds(const Counts& counts) {
  Buffer<uint64_t> bounds(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), bounds.begin() + 1);
  return bounds;
}

Buffer<uint16_t> columns_of(std::span<const uint64_t> counts) {
  Buffer<uint16_t> columns(counts.size());
  uint16_t next = 0;
  for (size_t at = 0; at < counts.size(); ++at)
    columns[at] = counts[at] == 0 ? kAbsentColumn : next++;
  return columns;
}

std::vector<uint32_t> by_falling_count(std::span<const uint64_t> counts) {
  std::vector<uint32_t> indexes(counts.size());
  std::iota(indexes.begin(), indexes.end(), 0);
  std::ranges::stable_sort(indexes, std::greater(), [&](uint32_t at) { return counts[at]; });
  return indexes;
}

}  // namespace calzone
