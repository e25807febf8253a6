// Rows of a suffix array, stored in proportion to their runs. A segment is some rows with one
// symbol, of which only the first may have a known position. The rows at both ends of a run have
// one.
#pragma once

#include <vector>

#include "src/construct/sorted_rows.hpp"
#include "src/file/extent.hpp"

namespace calzone {

class SegmentWriter {
 public:
  // Adds `size` rows. `first` and `last` are the positions of the first and of the last. The first
  // is kept if `is_wanted`, or if it starts a run.
  void add(uint16_t symbol, uint64_t size, uint64_t first, uint64_t last, bool is_wanted) {
    if (symbol != symbol_) end_run();
    if (size_ == 0 || is_wanted) {
      write(size_, first_);
      size_ = 0;
      first_ = first;
    }
    symbol_ = symbol;
    size_ += size;
    last_ = last;
  }

  std::vector<uint8_t> finish() && {
    end_run();
    bytes_.resize(used_);
    return std::move(bytes_);
  }

 private:
  void end_run() {
    if (size_ > 1) write(size_ - 1, first_);
    write(std::min<uint64_t>(size_, 1), last_);
    size_ = 0;
  }

  void write(uint64_t size, uint64_t position) {
    if (size == 0) return;
    if (used_ + 32 > bytes_.size()) bytes_.resize(2 * used_ + 4096);
    const Row row(position, symbol_);
    std::memcpy(&bytes_[used_], &row, sizeof row);
    for (used_ += sizeof row; size >= 0x80; size >>= 7)
      bytes_[used_++] = static_cast<uint8_t>(size | 0x80);
    bytes_[used_++] = static_cast<uint8_t>(size);
  }

  std::vector<uint8_t> bytes_;
  size_t used_ = 0;
  // The segment that is not yet written.
  uint16_t symbol_ = 0;
  uint64_t size_ = 0;
  uint64_t first_ = 0;
  uint64_t last_ = 0;
};

// `segments` has what some writers wrote, one after another.
SortedRows rows_of_segments(const Extent& segments, uint64_t rows);

}  // namespace calzone
