#include "src/construct/parse/segments.hpp"

namespace calzone {

namespace {

// Returns the first row of the next segment, and its size.
std::pair<Row, uint64_t> read_segment(ExtentReader& reader) {
  const uint64_t low = reader.word();
  const uint64_t high = reader.word();
  return {std::bit_cast<Row>(high << 32 | low), reader.number()};
}

void scan_segments(const Extent& segments, uint64_t rows, const char* stage, const Job& job,
                   const SortedRows::Visit& visit) {
  ExtentReader reader(segments, 256 * kKiB);
  const Buffer<Row> batch(std::min(SortedRows::kBatch, rows));
  uint64_t left = 0;  // of the current segment
  Row next(0, 0);
  for (uint64_t first = 0; first < rows; first += SortedRows::kBatch) {
    job.report(stage, first, rows);
    const uint64_t size = std::min(SortedRows::kBatch, rows - first);
    for (uint64_t at = 0, taken = 0; at < size; at += taken, left -= taken) {
      if (left == 0) std::tie(next, left) = read_segment(reader);
      taken = std::min(left, size - at);
      const Row unknown(Row::kUnknown, next.symbol());
      std::fill_n(&batch[at], taken, unknown);
      batch[at] = std::exchange(next, unknown);
    }
    visit(first, batch.span().first(size));
  }
}

void scan_first_rows(const Extent& segments, uint64_t rows, const char* stage, const Job& job,
                     const SortedRows::VisitKnown& visit) {
  ExtentReader reader(segments, 256 * kKiB);
  const Buffer<KnownRow> batch(std::min(16 * kKiB, rows));
  for (uint64_t number = 0; number < rows;) {
    job.report(stage, number, rows);
    size_t size = 0;
    while (size < batch.size() && number < rows) {
      const auto [row, count] = read_segment(reader);
      batch[size++] = {std::exchange(number, number + count), row};
    }
    visit(batch.span().first(size));
  }
}

}  // namespace

SortedRows rows_of_segments(const Extent& segments, uint64_t rows) {
  return {rows, std::bind_front(scan_segments, segments, rows),
          std::bind_front(scan_first_rows, segments, rows)};
}

}  // namespace calzone
