// For each of a block's rows, how many of the tail's suffixes come just before it.
//
// The rows are divided into stripes. Each thread buffers rows by stripe, and counts a full buffer
// under that stripe's lock. That is cheaper than an atomic addition for each row.
#pragma once

#include <array>
#include <mutex>
#include <vector>

#include "src/file/spool.hpp"

namespace calzone {

class GapCounts {
  static constexpr size_t kStripes = 16;

 public:
  // For the rows from 0 to `rows`, which is below 2^32.
  explicit GapCounts(uint64_t rows) : counts_(rows + 1), shift_(bits_for(rows / kStripes)) {}

  // One thread's buffers.
  class Adder {
   public:
    explicit Adder(GapCounts& counts) : counts_(counts), shift_(counts.shift_) {}

    void add(uint64_t row) {
      const size_t stripe = row >> shift_;
      rows_[stripe * kAtOnce + sizes_[stripe]] = static_cast<uint32_t>(row);
      if (++sizes_[stripe] == kAtOnce) flush(stripe);
    }

    void finish() {
      for (size_t stripe = 0; stripe < kStripes; ++stripe) flush(stripe);
    }

   private:
    static constexpr size_t kAtOnce = 4000;

    void flush(size_t stripe) {
      counts_.count(stripe,
                    rows_.span().subspan(stripe * kAtOnce, std::exchange(sizes_[stripe], 0)));
    }

    GapCounts& counts_;
    unsigned shift_;
    Buffer<uint32_t> rows_ = Buffer<uint32_t>(kStripes * kAtOnce);
    std::array<size_t, kStripes> sizes_{};
  };

  // The counts of all rows but the first and the last.
  void write(Spool& out) const;

 private:
  struct Stripe {
    std::mutex mutex;
    std::vector<uint64_t> carries;  // a row for each time that its count wrapped round
  };

  void count(size_t stripe, std::span<const uint32_t> rows);

  Buffer<uint16_t> counts_;
  unsigned shift_;
  std::array<Stripe, kStripes> stripes_;
};

}  // namespace calzone
