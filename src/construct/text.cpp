#include "src/construct/text.hpp"

#include "src/base/error.hpp"
#include "src/construct/block_sort.hpp"
#include "src/construct/bwt.hpp"
#include "src/construct/parse/parse_sort.hpp"

namespace calzone {

void Text::hold(const Job& job) {
  if (is_held()) return;
  memory_ = Memory(length_);
  job.for_chunks("reading", length_, 4 * kMiB, [&](uint64_t begin, uint64_t end) {
    extent_.file->read_at(extent_.offset + begin, {memory_.data() + begin, end - begin});
  });
  if (is_streamed()) require_unchanged();
  bytes_ = {memory_.data(), length_};
  extent_ = {};
}

const Counts& Text::counts(const Job& job) {
  if (counts_) return *counts_;
  Counts counts = {1};
  std::vector<uint16_t> symbols;
  source().scan({0, length_}, [&](uint64_t position, Bytes piece) {
    job.report("counting bytes", position, length_);
    symbols.resize(piece.size());
    widen_symbols(piece, UINT64_MAX, symbols);
    add_counts(symbols, counts);
  });
  return counts_.emplace(counts);
}

std::optional<SortedRows> Text::parsed_rows(uint64_t rate, const Job& job) {
  if (parse_memory_ == 0) return std::nullopt;
  std::optional<SortedRows> rows = sort_by_parse(source(), rate, parse_memory_, job);
  if (!rows) parse_memory_ = 0;
  return rows;
}

SortedRows Text::rows_with_run_ends(uint64_t rate, const Job& job) {
  std::optional<SortedRows> parsed = parsed_rows(rate, job);
  return parsed ? std::move(*parsed) : sorted_rows(1, job);
}

SortedRows Text::sorted_rows(uint64_t rate, const Job& job) {
  if (std::optional<SortedRows> parsed = parsed_rows(rate, job)) return std::move(*parsed);
  return is_streamed() ? sort_in_blocks(source(), rate, block_size_, job)
                       : SortedRows::of(suffixes(job), bytes_);
}

const SuffixArray& Text::suffixes(const Job& job) {
  return suffixes_ ? *suffixes_ : suffixes_.emplace(bytes_, job);
}

SuffixArray Text::take_suffixes(const Job& job, uint64_t kept_rate) {
  if (!suffixes_) return {bytes_, job, {kept_rate}};
  SuffixArray taken = std::move(*suffixes_);
  suffixes_.reset();
  return taken;
}

void Text::require_unchanged() const {
  if (!is_held() && extent_.file->version() != version_)
    fail(CALZONE_ERROR_IO, in_quotes(extent_.file->name()), " changed while it was being indexed");
}

void Text::release() {
  require_unchanged();
  bytes_ = {};
  malloced_.reset();
  memory_ = Memory();
  extent_ = {};
}

Array<uint8_t> Text::keep() {
  Array<uint8_t> kept = memory_.data() == nullptr
                            ? Array<uint8_t>::copy_of(bytes_)
                            : Array<uint8_t>(Buffer<uint8_t>(std::move(memory_)));
  release();
  bytes_ = kept.slice(0, length_);
  return kept;
}

}  // namespace calzone
