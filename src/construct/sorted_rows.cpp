#include "src/construct/sorted_rows.hpp"

#include "src/construct/bwt.hpp"
#include "src/construct/run_symbols.hpp"
#include "src/file/spool.hpp"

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

Symbols SortedRows::spool_symbols(const Job& job,
                                  const std::function<void(const SortedRows&)>& use) const {
  if (scan_known) {
    if (use) use(*this);
    return spool_runs(*this, job);
  }
  Spool spool(job.workspace().folder);
  uint64_t terminator_row = 0;
  uint64_t spooled = 0;
  std::vector<uint8_t> bytes;
  const auto keep = [&](uint64_t first_row, std::span<const Row> batch) {
    if (first_row != spooled) return;
    spooled += batch.size();
    bytes.resize(batch.size());
    std::ranges::transform(batch, bytes.begin(), [](Row one) { return byte_of(one.symbol()); });
    spool.append(bytes);
    // The terminator converts to the byte 255, so a batch without that byte has no terminator.
    if (std::memchr(bytes.data(), UINT8_MAX, bytes.size()) == nullptr) return;
    const auto terminator = std::ranges::find(batch, 0, &Row::symbol);
    if (terminator != batch.end()) terminator_row = first_row + (terminator - batch.begin());
  };
  if (use) {
    use({size, [&](const char* stage, const Job& own_job, const Visit& visit) {
           scan(stage, own_job, [&](uint64_t first_row, std::span<const Row> batch) {
             visit(first_row, batch);
             keep(first_row, batch);
           });
         }});
  }
  if (spooled < size) scan("merging blocks", job, keep);
  return {size, [kept = spool.cut(), terminator_row](uint64_t from, std::span<uint16_t> out) {
            std::vector<uint8_t> piece(out.size());
            kept.file->read_at(from, piece);
            widen_symbols(piece, terminator_row - from, out);
          }};
}

}  // namespace calzone
