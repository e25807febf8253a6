// The statistics that determine a block's size in each form, without coding the block.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "src/base/listing.hpp"
#include "src/succinct/blocks/block.hpp"

namespace calzone {

// The maximum number of rows in a block of any form except kOneSymbol.
constexpr uint64_t kMostBlockRows = UINT16_MAX;

struct Coding {
  Form form;
  uint64_t size;             // with the header
  unsigned length_bits = 0;  // for kRuns
};

// The runs of a block. Those of adjacent blocks can be joined, so a partitioning algorithm can try
// many blocks cheaply.
class RunCounts {
 public:
  uint64_t rows() const { return rows_; }

  // The block may grow to kMostBlockRows. A run must not have the symbol of the one before it.
  void add_run(uint16_t symbol, uint32_t length) {
    last_ = {symbol, length};
    if (rows_ == 0) first_ = last_;
    rows_ += length;
    ++runs_;
    cuts_ += cuts_in(length);
  }
  void append(const RunCounts& next);

  // Returns nothing if there are too many runs.
  std::optional<Coding> coding(uint64_t letters, unsigned row_bits) const;

 private:
  struct Run {
    uint16_t symbol = 0;
    uint32_t length = 0;
  };

  static constexpr auto kCutsOfShortRuns = [] {
    std::array<std::array<uint16_t, 8>, 256> all{};
    for (size_t rest = 0; rest < all.size(); ++rest) {
      for (unsigned bits = 1; bits <= 8; ++bits)
        all[rest][bits - 1] = static_cast<uint16_t>(rest >> bits);
    }
    return all;
  }();

  static Shorts cuts_in(uint32_t length) {
    return load_unaligned<Shorts>(kCutsOfShortRuns[(length - 1) % 256].data()) +
           Shorts{128, 64, 32, 16, 8, 4, 2, 1} * static_cast<uint16_t>((length - 1) / 256);
  }

  uint64_t rows_ = 0;
  uint64_t runs_ = 0;
  // For lengths of 1 to 8 bits, the runs that are added by cutting long runs to fit.
  Shorts cuts_{};
  Run first_;
  Run last_;
};

class Summary {
 public:
  struct Tally {
    uint16_t symbol;
    uint32_t count;
  };

  // For 1 to kMostBlockRows symbols, none of them the terminator.
  explicit Summary(std::span<const uint16_t> symbols);

  uint64_t rows() const { return runs_.rows(); }
  // By ascending count.
  std::span<const Tally> tallies() const { return tallies_; }
  const RunCounts& runs() const { return runs_; }

  // These return nothing if the block does not fit the form. Both require at least two letters.
  std::optional<Coding> as_runs(unsigned row_bits) const {
    return runs_.coding(tallies_.size(), row_bits);
  }
  template <unsigned kDigitBits>
  std::optional<Coding> as_tree(unsigned row_bits) const;

 private:
  std::vector<Tally> tallies_;
  RunCounts runs_;
};

// Calls visit(symbol, length) for each run.
template <class Visit>
void for_each_run(std::span<const uint16_t> symbols, Visit visit) {
  constexpr size_t kAtOnce = 1024;
  size_t start = 0;
  // Listing where the runs end, with no branch, is quicker than finding each end in turn.
  std::array<uint16_t, kAtOnce + kListingSlack> lasts;
  for (size_t first = 0; first + 1 < symbols.size(); first += kAtOnce) {
    const uint16_t* const some = &symbols[first];
    const size_t listed = list_where(std::min(symbols.size() - 1 - first, kAtOnce), lasts.data(),
                                     [some](size_t at) { return some[at] != some[at + 1]; });
    for (size_t run = 0; run < listed; ++run) {
      visit(symbols[start], first + lasts[run] + 1 - start);
      start = first + lasts[run] + 1;
    }
  }
  if (!symbols.empty()) visit(symbols[start], symbols.size() - start);
}

}  // namespace calzone
