// The BWT on disk. Each page's head stores the LF mapping of every byte's next occurrence. The
// page's pieces are blocks (src/succinct/blocks). A rank therefore reads one page.
#pragma once

#include "indexes/gn/pages.hpp"
#include "src/construct/sorted_rows.hpp"
#include "src/engine/engine.hpp"
#include "src/engine/fm/short_strings.hpp"
#include "src/succinct/blocks/block_writer.hpp"

namespace calzone {

class PagedBwt {
 public:
  class Writer;

  uint64_t page_size() const { return pages_.page_size(); }

  uint64_t rows() const { return starts_[Symbols::kAlphabet]; }

  Rows extend(Rows rows, uint8_t byte, const PageCache& cache) const {
    if (!rows.empty()) extend({{Step{&rows, byte}}}, cache);
    return rows;
  }

  void extend_all(Rows rows, const PageCache& cache, Extensions& out) const;

  // The patterns take each step together, so that its reads are in flight together.
  void find(const Batch& patterns, const PageCache& cache, std::span<Rows> found) const;

  void fields(Fields& field);

 private:
  struct Step {
    Rows* rows;
    uint8_t byte;
  };

  unsigned row_bits() const { return starts_.width(); }

  void extend(std::span<const Step> steps, const PageCache& cache) const;
  // Returns the LF mapping of the first occurrence of `byte` at or after `row`. The row may be the
  // end of the page.
  uint64_t lf_at(const Page& page, uint64_t number, uint64_t row, uint8_t byte) const;
  // Like lf_at, given the last block before the row that contains the byte. `last` is empty if
  // there is no such block.
  uint64_t lf_from_block(const Page& page, const Pages::Piece& last, uint64_t letter, uint64_t row,
                         uint8_t byte) const;

  CpuLevel cpu_ = chosen_cpu_level();
  Packed starts_;            // the first row of each symbol, and the end
  Array<uint16_t> columns_;  // each byte's place in a head, or kAbsentColumn
  Pages pages_{PagesOf::kBwt};
  ShortStrings table_;
};

class PagedBwt::Writer {
 public:
  // The table of short strings uses 1 / kTableShare of the text's size.
  static constexpr uint64_t kTableShare = 200;

  Writer(const Counts& counts, uint64_t page_size, const std::string& folder);

  void add(std::span<const Row> rows);
  PagedBwt finish(const Job& job) &&;

 private:
  void add_block(std::span<const uint16_t> symbols);
  void make_room(uint64_t size);

  PagedBwt bwt_;
  BlockWriter blocks_;
  Pages::Writer pages_;
};

}  // namespace calzone
