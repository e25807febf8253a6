#include "indexes/gn/paged_bwt.hpp"

#include "src/succinct/bit_stream.hpp"
#include "src/succinct/blocks/smallest.hpp"

namespace calzone {
namespace {

constexpr uint64_t kBlockRows = 4096;
// A block is halved to fill the rest of a page, unless fewer than this many bytes remain.
constexpr uint64_t kLeastFilled = 192;

uint64_t total(const Counts& counts) { return sorted_starts(counts).back() + counts.back(); }

uint64_t head_size(const Counts& counts) {
  const auto absent = std::count(counts.begin() + 1, counts.end(), 0);
  return divide_up((UINT8_MAX + 1 - absent) * bits_for(total(counts)), 8);
}

}  // namespace

void PagedBwt::find(const Batch& patterns, const PageCache& cache, std::span<Rows> found) const {
  std::vector<size_t> left(patterns.lengths.begin(), patterns.lengths.end());
  for (size_t at = 0; at < patterns.size(); ++at) {
    const uint64_t entry = table_.entry(patterns[at]);
    found[at] = entry == ShortStrings::kNoEntry ? Rows{0, rows()} : table_.rows(entry);
    left[at] -= entry == ShortStrings::kNoEntry ? 0 : table_.length();
  }
  std::vector<Step> steps;
  do {
    steps.clear();
    for (size_t at = 0; at < patterns.size(); ++at) {
      if (left[at] > 0 && !found[at].empty())
        steps.push_back({&found[at], patterns[at][--left[at]]});
    }
    extend(steps, cache);
  } while (!steps.empty());
}

void PagedBwt::extend(std::span<const Step> steps, const PageCache& cache) const {
  // For each step, the rows whose pages it needs: its first and its last.
  std::vector<Range> probes(2 * steps.size());
  for (size_t at = 0; at < steps.size(); ++at) {
    const auto [rows, byte] = steps[at];
    const Rows from =
        std::exchange(*rows, {starts_[symbol_of(byte)], starts_[symbol_of(byte) + 1]});
    if (rows->empty()) continue;
    if (from.begin > 0) probes[2 * at] = {from.begin, from.begin + 1};
    if (from.end < this->rows()) probes[2 * at + 1] = {from.end - 1, from.end};
  }
  Pages::Reader(pages_, cache)
      .for_each_page(probes, [&](size_t probe, const Page& page, uint64_t number) {
        const auto [rows, byte] = steps[probe / 2];
        (probe % 2 == 0 ? rows->begin : rows->end) =
            lf_at(page, number, probes[probe].begin + probe % 2, byte);
      });
}

void PagedBwt::extend_all(Rows rows, const PageCache& cache, Extensions& out) const {
  out.clear();
  if (rows.empty()) return;
  std::array<std::array<uint64_t, UINT8_MAX + 1>, 2> ends{};
  const std::array<Range, 2> probes = {{{rows.begin, rows.begin + 1}, {rows.end - 1, rows.end}}};
  Pages::Reader(pages_, cache)
      .for_each_page(probes, [&](size_t side, const Page& page, uint64_t number) {
        const uint64_t row = probes[side].begin + side;
        // For each byte, the last block before the row that has it, and its letter there.
        std::array<std::pair<Pages::Piece, uint64_t>, UINT8_MAX + 1> last;
        pages_.for_each_piece(page, number, row, [&](const Pages::Piece& piece) {
          const Block block({page, piece.bytes.begin}, row_bits());
          for (uint64_t letter = 0; letter < block.letters(); ++letter)
            last[block.byte(letter)] = {piece, letter};
        });
        with_cpu(cpu_, [&] {
          for (size_t byte = 0; byte <= UINT8_MAX; ++byte) {
            if (columns_[byte] != kAbsentColumn)
              ends[side][byte] = lf_from_block(page, last[byte].first, last[byte].second, row,
                                               static_cast<uint8_t>(byte));
          }
        });
      });
  for (size_t byte = 0; byte <= UINT8_MAX; ++byte)
    out.add(static_cast<uint8_t>(byte), {ends[0][byte], std::min(ends[1][byte], this->rows())});
}

uint64_t PagedBwt::lf_from_block(const Page& page, const Pages::Piece& last, uint64_t letter,
                                 uint64_t row, uint8_t byte) const {
  if (last.units.empty())
    return BitReader(page, uint64_t{columns_[byte]} * row_bits()).get(row_bits());
  const uint64_t offset = std::min(row, last.units.end) - last.units.begin;
  return Block({page, last.bytes.begin}, row_bits()).rows(letter, {offset, offset}).begin;
}

uint64_t PagedBwt::lf_at(const Page& page, uint64_t number, uint64_t row, uint8_t byte) const {
  return with_cpu(cpu_, [&] {
    // The last block before the row that has the byte.
    Pages::Piece last{};
    uint64_t letter = 0;
    pages_.for_each_piece(page, number, row, [&](const Pages::Piece& piece) {
      const auto here = Block({page, piece.bytes.begin}, row_bits()).letter_of(byte);
      if (!here) return;
      last = piece;
      letter = *here;
    });
    return lf_from_block(page, last, letter, row, byte);
  });
}

void PagedBwt::fields(Fields& field) {
  field("starts", starts_);
  field("columns", columns_);
  field("table", table_);
  pages_.fields(field);
}

PagedBwt::Writer::Writer(const Counts& counts, uint64_t page_size, const std::string& folder)
    : blocks_(0, sorted_starts(counts), bits_for(total(counts)), chosen_cpu_level()),
      pages_(PagesOf::kBwt, page_size, head_size(counts), folder) {
  bwt_.starts_ = pack(sorted_bounds(counts).span());
  bwt_.columns_ = Array<uint16_t>(columns_of(std::span(counts).subspan(1)));
}

void PagedBwt::Writer::add(std::span<const Row> rows) {
  std::vector<uint16_t> symbols;
  while (!rows.empty()) {
    symbols.resize(std::min(kBlockRows, rows.size()));
    std::ranges::transform(rows.first(symbols.size()), symbols.begin(), &Row::symbol);
    const auto terminator = std::ranges::find(symbols, 0);
    symbols.erase(terminator, symbols.end());
    if (symbols.empty()) {
      make_room(Block::header_size(1, blocks_.row_bits()));
      blocks_.write_run(0, 1);
      pages_.add(blocks_.take_bytes(), 1);
    } else {
      add_block(symbols);
    }
    rows = rows.subspan(std::max<size_t>(symbols.size(), 1));
  }
}

void PagedBwt::Writer::add_block(std::span<const uint16_t> symbols) {
  const Summary summary(symbols);
  const auto coding = best_coding(summary, blocks_.row_bits());
  if (!coding ||
      coding->size > (pages_.room() >= kLeastFilled ? pages_.room() : pages_.whole_room())) {
    add_block(symbols.first(symbols.size() / 2));
    add_block(symbols.subspan(symbols.size() / 2));
    return;
  }
  make_room(coding->size);
  blocks_.write(symbols, summary, *coding);
  pages_.add(blocks_.take_bytes(), symbols.size());
}

void PagedBwt::Writer::make_room(uint64_t size) {
  if (size <= pages_.room()) return;
  BitWriter head;
  for (uint64_t symbol = 1; symbol < Symbols::kAlphabet; ++symbol) {
    if (bwt_.columns_[byte_of(symbol)] != kAbsentColumn)
      head.put(blocks_.next_rows()[symbol], blocks_.row_bits());
  }
  pages_.begin_page(head.bytes());
}

PagedBwt PagedBwt::Writer::finish(const Job& job) && {
  bwt_.pages_ = std::move(pages_).finish();
  const PageCache cache({.cache_size = kMiB});
  const auto extend = [&](Rows rows, uint8_t byte) { return bwt_.extend(rows, byte, cache); };
  bwt_.table_ = ShortStrings({0, bwt_.rows()}, extend, bwt_.rows() / kTableShare, job);
  return std::move(bwt_);
}

}  // namespace calzone
