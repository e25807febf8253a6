// Codes the blocks of one stretch of a BWT, in order.
#pragma once

#include <span>
#include <vector>

#include "src/succinct/blocks/directory.hpp"
#include "src/succinct/blocks/summary.hpp"

namespace calzone {

class BlockWriter {
 public:
  BlockWriter() = default;
  // `next_rows` has the LF mapping of each symbol's next occurrence.
  BlockWriter(uint64_t first_row, const Counts& next_rows, unsigned row_bits, CpuLevel cpu)
      : row_(first_row), next_rows_(next_rows), row_bits_(row_bits), cpu_(cpu) {}

  uint64_t row() const { return row_; }
  unsigned row_bits() const { return row_bits_; }
  const Counts& next_rows() const { return next_rows_; }

  // `coding` must have been computed from `summary`, which must describe `symbols`.
  void write(std::span<const uint16_t> symbols, const Summary& summary, Coding coding);
  // Writes a block that is one run of a symbol, or the terminator.
  void write_run(uint16_t symbol, uint64_t length);

  // The starts of the blocks written since the last take_bytes.
  const std::vector<BlockStart>& entries() const { return entries_; }
  std::vector<uint8_t> take_bytes() {
    entries_.clear();
    return std::exchange(bytes_, {});
  }

 private:
  // A block's letters, and what each one's rank starts from.
  struct Alphabet {
    std::vector<Summary::Tally> letters;
    std::vector<uint64_t> first_ranks;
  };

  static Alphabet write_runs(std::span<const uint16_t> symbols, const Summary& summary,
                             unsigned length_bits, uint8_t* out);
  template <unsigned kDigitBits>
  Alphabet write_tree(std::span<const uint16_t> symbols, const Summary& summary,
                      uint8_t* out) const;

  // Returns where the block starts.
  uint8_t* add_block(uint64_t rows, uint64_t size);
  void write_header(Form form, const Alphabet& alphabet, uint8_t* out);

  uint64_t row_ = 0;
  Counts next_rows_{};
  unsigned row_bits_ = 0;
  CpuLevel cpu_ = CpuLevel::kPortable;
  std::vector<uint8_t> bytes_;
  std::vector<BlockStart> entries_;
};

}  // namespace calzone
