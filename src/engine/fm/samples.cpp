#include "src/engine/fm/samples.hpp"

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
    const auto for_each_sample = [&](uint64_t begin, uint64_t end, auto visit) {
      with_cpu(job.cpu(), [&, divisor] {
        for_each_position(positions.subspan(begin, end - begin), positions.size(),
                          [&](uint64_t index, uint64_t position) {
                            if (divisor.divides(position))
                              visit(begin + index, divisor.quotient(position));
                          });
      });
    };
    std::vector<uint64_t> before(divide_up(positions.size(), kChunk) + 1);
    job.for_chunks("counting samples", positions.size(), kChunk, [&](uint64_t begin, uint64_t end) {
      uint64_t count = 0;
      for_each_sample(begin, end, [&](uint64_t /*row*/, uint64_t /*number*/) { ++count; });
      before[begin / kChunk + 1] = count;
    });
    std::partial_sum(before.begin(), before.end(), before.begin());
    job.for_chunks("sampling", positions.size(), kChunk, [&](uint64_t begin, uint64_t end) {
      uint64_t index = before[begin / kChunk];
      for_each_sample(begin, end, [&](uint64_t row, uint64_t number) {
        sampled_rows.set(index, row);
        sample_numbers.set_shared(index++, number);
      });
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
