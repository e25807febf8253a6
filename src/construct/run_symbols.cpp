#include "src/construct/run_symbols.hpp"

#include "src/file/spool.hpp"

namespace calzone {

// A run is a word that has its length above its symbol. Runs are cut into pages of rows.
Symbols spool_runs(const SortedRows& sorted, const Job& job) {
  constexpr uint64_t kPageRows = 4096;
  Spool spool(job.workspace().folder);
  auto firsts = std::make_shared<std::vector<uint64_t>>();  // the first run of each page
  uint64_t runs = 0;
  uint64_t row = 0;
  uint16_t symbol = 0;
  const auto write_to = [&](uint64_t end) {
    for (uint64_t size = 0; row < end; row += size, ++runs) {
      if (row % kPageRows == 0) firsts->push_back(runs);
      size = std::min(end - row, kPageRows - row % kPageRows);
      spool.word(static_cast<uint32_t>(size << 16 | symbol));
    }
  };
  sorted.for_each_known("writing the BWT", job, [&](uint64_t number, Row next) {
    if (next.symbol() == symbol) return;
    write_to(number);
    symbol = next.symbol();
  });
  write_to(sorted.size);
  firsts->push_back(runs);
  return {sorted.size, [kept = spool.cut(), firsts](uint64_t from, std::span<uint16_t> out) {
            const Range wanted = {from, from + out.size()};
            const uint64_t first = (*firsts)[from / kPageRows];
            std::vector<uint32_t> words((*firsts)[divide_up(wanted.end, kPageRows)] - first);
            kept.file->read_at(first * sizeof(uint32_t), {reinterpret_cast<uint8_t*>(words.data()),
                                                          words.size() * sizeof(uint32_t)});
            uint64_t start = from / kPageRows * kPageRows;
            for (const uint32_t word : words) {
              const Range own = overlap(wanted, {start, start + (word >> 16)});
              if (!own.empty())
                std::fill_n(&out[own.begin - from], own.size(), static_cast<uint16_t>(word));
              start += word >> 16;
            }
          }};
}

}  // namespace calzone
