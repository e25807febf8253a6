#include "src/engine/fm/samples.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

namespace calzone {

TakenSamples::TakenSamples(const SuffixArray& suffixes, uint64_t rate, const Job& job) {
  constexpr uint64_t kChunk = uint64_t{1} << SparseSet::kSpanBits;
  const uint64_t size = (suffixes.rows() - 1) / rate + 1;
  const ExactDivisor divisor(rate);
  SparseSet::Builder sampled_rows(size, suffixes.rows());
  PackedBuilder sample_numbers(size, size - 1);

  // The samples of a few chunks are listed first, since their indexes depend on those before.
  struct Sample {
    uint64_t row;
    uint64_t number;
  };
  std::vector<std::vector<Sample>> listed(job.threads() * std::min<uint64_t>(rate, 64));
  std::vector<uint64_t> before(listed.size() + 1);
  for (uint64_t first = 0; first < suffixes.rows(); first += listed.size() * kChunk) {
    job.report("sampling", first, suffixes.rows());
    const uint64_t chunks = std::min(listed.size(), divide_up(suffixes.rows() - first, kChunk));
    job.for_each(chunks, [&](uint64_t chunk) {
      const uint64_t begin = first + chunk * kChunk;
      std::vector<Sample> own = std::move(listed[chunk]);
      own.clear();
      suffixes.visit([&](auto positions) {
        with_cpu(job.cpu(), [&, divisor] {
          for_each_position(positions.subspan(begin, std::min(kChunk, positions.size() - begin)),
                            positions.size(), [&](uint64_t index, uint64_t position) {
                              if (divisor.divides(position))
                                own.push_back({begin + index, divisor.quotient(position)});
                            });
        });
      });
      listed[chunk] = std::move(own);
    });
    before[0] = before.back();
    for (size_t chunk = 0; chunk < chunks; ++chunk)
      before[chunk + 1] = before[chunk] + listed[chunk].size();
    job.for_each(chunks, [&](uint64_t chunk) {
      uint64_t index = before[chunk];
      for (const auto [row, number] : listed[chunk]) {
        sampled_rows.set(index, row);
        sample_numbers.set_within(index++, number, {before[chunk], before[chunk + 1]});
      }
    });
  }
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

void Samples::add_filter(uint64_t rows, uint64_t rate) {
  if (rate < kLeastFilteredRate) return;
  filter_shift_ = filter_shift(rate);
  Buffer<uint64_t> words(filter_bytes(rows, rate) / sizeof(uint64_t));
  rows_.for_each_in({0, rows}, [&](uint64_t row, uint64_t /*index*/) {
    const uint64_t bit = row >> filter_shift_;
    words[bit / 64] |= uint64_t{1} << bit % 64;
  });
  filter_ = Array<uint64_t>(std::move(words));
}

}  // namespace calzone
