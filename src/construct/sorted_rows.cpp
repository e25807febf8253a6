#include "src/construct/sorted_rows.hpp"

#include "src/construct/bwt.hpp"
#include "src/store/spool.hpp"

namespace calzone {

SortedRows SortedRows::of(const SuffixArray& suffixes, Bytes text) {
  const auto scan_array = [&suffixes, text](const char* stage, const Job& job, const Visit& visit) {
    constexpr uint64_t kAhead = 48;
    const Buffer<Row> batch(std::min(kBatch, suffixes.rows()));
    for (uint64_t first = 0; first < suffixes.rows(); first += kBatch) {
      job.report(stage, first, suffixes.rows());
      const uint64_t rows = std::min(kBatch, suffixes.rows() - first);
      job.quiet().for_chunks(stage, rows, kBatch / 8, [&](uint64_t begin, uint64_t end) {
        suffixes.visit([&](auto positions) {
          for (uint64_t at = begin; at < end; ++at) {
            prefetch(text.data() + positions[first + std::min(at + kAhead, end - 1)]);
            const uint64_t position = positions[first + at];
            batch[at] = {position, position == 0 ? 0 : symbol_of(text[position - 1])};
          }
        });
      });
      visit(first, batch.span().first(rows));
    }
  };
  return {suffixes.rows(), scan_array};
}

Symbols SortedRows::spool_symbols(const Job& job) const {
  Spool spool(job.room().folder);
  uint64_t terminator_row = 0;
  scan("merging blocks", job, [&](uint64_t row, std::span<const Row> batch) {
    for (const Row one : batch) {
      if (one.symbol() == 0) terminator_row = row;
      spool.byte(byte_of(one.symbol()));
      ++row;
    }
  });
  return {size, [bytes = spool.cut(), terminator_row](uint64_t from, std::span<uint16_t> out) {
            std::vector<uint8_t> piece(out.size());
            bytes.file->read_at(from, piece);
            widen_symbols(piece, terminator_row - from, out);
          }};
}

}  // namespace calzone
