#include "src/fm/samples.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

namespace calzone {

TakenSamples::TakenSamples(const SuffixArray& suffixes, uint64_t rate, const Job& job) {
  constexpr uint64_t kChunk = uint64_t{4} << SparseSet::kSpanBits;
  const uint64_t size = (suffixes.rows() - 1) / rate + 1;
  const ExactDivisor divisor(rate);
  SparseSet::Builder sampled_rows(size, suffixes.rows());
  PackedBuilder sample_numbers(size, size - 1);

  suffixes.visit([&](auto positions) {
    std::vector<uint64_t> before(divide_up(positions.size(), kChunk) + 1);
    job.for_chunks("counting samples", positions.size(), kChunk, [&](uint64_t begin, uint64_t end) {
      before[begin / kChunk + 1] = static_cast<uint64_t>(
          std::count_if(positions.data() + begin, positions.data() + end,
                        [divisor](uint64_t position) { return divisor.divides(position); }));
    });
    std::partial_sum(before.begin(), before.end(), before.begin());
    job.for_chunks("sampling", positions.size(), kChunk,
                   [&, divisor](uint64_t begin, uint64_t end) {
                     uint64_t index = before[begin / kChunk];
                     for (uint64_t row = begin; row < end; ++row) {
                       if (!divisor.divides(positions[row])) continue;
                       sampled_rows.set(index, row);
                       sample_numbers.set_shared(index++, divisor.quotient(positions[row]));
                     }
                   });
  });
  rows = std::move(sampled_rows).finish();
  numbers = std::move(sample_numbers).finish();
}

TakenSamples::TakenSamples(const SortedRows& sorted, uint64_t rate, const Job& job) {
  const uint64_t size = (sorted.size - 1) / rate + 1;
  SparseSet::Builder sampled_rows(size, sorted.size);
  PackedBuilder sample_numbers(size, size - 1);
  uint64_t index = 0;
  sorted.for_each_sample(rate, job, [&](uint64_t row, uint64_t number) {
    sampled_rows.set(index, row);
    sample_numbers.set(index++, number);
  });
  rows = std::move(sampled_rows).finish();
  numbers = std::move(sample_numbers).finish();
}

}  // namespace calzone
