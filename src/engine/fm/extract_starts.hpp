// Inverse suffix array samples: the row of each position that is a multiple of the sample rate.
// They are for a backend that extracts by walking, but locates in another way. Each sample uses log
// n bits.
#pragma once

#include <vector>

#include "src/base/ahead.hpp"
#include "src/construct/sorted_rows.hpp"

namespace calzone {

class ExtractStarts {
 public:
  ExtractStarts() = default;

  // Empty for a rate of 0.
  ExtractStarts(const SuffixArray& suffixes, uint64_t rate, const Job& job) {
    if (rate == 0) return;
    const ExactDivisor divisor(rate);
    PackedBuilder rows((suffixes.rows() - 1) / rate + 1, suffixes.rows() - 1);
    suffixes.visit([&](auto positions) {
      job.for_chunks("sampling", positions.size(), 1 << 16,
                     [&, divisor](uint64_t begin, uint64_t end) {
                       std::vector<uint64_t> sampled;
                       for (uint64_t row = begin; row < end; ++row) {
                         if (!divisor.divides(positions[row])) continue;
                         rows.prefetch(divisor.quotient(positions[row]));
                         sampled.push_back(row);
                       }
                       for (const uint64_t row : sampled)
                         rows.set_shared(divisor.quotient(positions[row]), row);
                     });
    });
    rows_ = std::move(rows).finish();
  }

  ExtractStarts(const SortedRows& sorted, uint64_t rate, const Job& job) {
    if (rate == 0) return;
    PackedBuilder rows((sorted.size - 1) / rate + 1, sorted.size - 1);
    using Sample = std::array<uint64_t, 2>;
    auto samples = batches_of<Sample>([&](std::span<const Sample> some) {
      for (const auto [row, number] : some) rows.prefetch(number);
      for (const auto [row, number] : some) rows.set(number, row);
    });
    sorted.for_each_sample(rate, job, [&](uint64_t row, uint64_t number) {
      samples.add({row, number});
    });
    samples.flush();
    rows_ = std::move(rows).finish();
  }

  // Replaces each number by the row of the position number * rate.
  void to_rows(std::span<uint64_t> numbers) const {
    for (uint64_t& number : numbers) number = rows_[number];
  }

  void fields(Fields& field) {
    field.needed_for(Use::kExtract);
    field("rows", rows_);
  }

 private:
  Packed rows_;
};

}  // namespace calzone
