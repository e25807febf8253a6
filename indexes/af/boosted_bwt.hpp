// The alphabet-friendly FM-index of Ferragina, Manzini, Makinen and Navarro (2007). The BWT is cut
// into blocks by compression boosting (Ferragina, Giancarlo, Manzini and Sciortino, 2005), and each
// block is coded for its own alphabet. The size depends on the text's high-order entropy.
#pragma once

#include <string>

#include "src/base/strings.hpp"
#include "src/engine/backend.hpp"
#include "src/engine/fm/blocked_bwt.hpp"

namespace calzone {

class BoostedBwt : public BlockedBwt {
 public:
  // Uses blocks of this fixed number of rows instead of the optimized partition, for comparison.
  static constexpr OptionSpec kBlockRows = number_option("blockrows", 64, kMostBlockRows);

  // A block of more than `rows_at_any_size` rows is limited to `bytes` bytes, or to
  // `bytes_per_letter` per letter if that is more. Larger blocks need fewer headers, but slow down
  // a single search.
  struct BlockLimits {
    uint64_t bytes;
    uint64_t bytes_per_letter;
    uint64_t rows_at_any_size;
  };
  static constexpr BlockLimits kUsualLimits = {768, 28, 4096};

  BoostedBwt() = default;
  BoostedBwt(const Symbols& bwt, const Build& build, BlockLimits limits = kUsualLimits);

  static MemoryNeed memory_needed(const Build& build) {
    constexpr uint64_t kUsualRows = 128;
    MemoryNeed need = BlockedBwt::memory_needed(build);
    const uint64_t times = divide_up(kUsualRows, build.options.number(kBlockRows.name, kUsualRows));
    return {times * need.shared, times * need.per_thread, times * need.extra_if_in_memory};
  }

  std::string options() const { return block_rows_ == 0 ? "" : concat(" blockrows=", block_rows_); }

  void fields(Fields& field) {
    field("block_rows", block_rows_);
    BlockedBwt::fields(field);
  }

 private:
  uint64_t block_rows_ = 0;
};

}  // namespace calzone
