// Locates by walking to suffix array samples at regular text positions. Extract uses the same
// samples.
#pragma once

#include "src/base/cpu.hpp"
#include "src/engine/fm/backward_search.hpp"
#include "src/engine/fm/group_walks.hpp"
#include "src/engine/fm/locate_walks.hpp"

namespace calzone {

class SampledLocator {
 public:
  static constexpr bool kNeedsSamples = true;

  explicit SampledLocator(Basics basics) : basics_(basics) {}

  void take(const SuffixArray& suffixes, const Build& build) {
    if (basics_.sample_rate > 0) taken_ = TakenSamples(suffixes, basics_.sample_rate, build.job);
  }

  Symbols stream(const Build& build) {
    const uint64_t rate = basics_.sample_rate;
    return build.text.sorted_rows(rate, build.job)
        .spool_symbols(build.job, [&](const SortedRows& rows) {
          if (rate > 0) taken_ = TakenSamples(rows, rate, build.job);
        });
  }

  static MemoryNeed memory_needed(const Build& build) {
    const auto [length, rate] = build.basics;
    if (rate == 0) return {};
    // A sample needs two bytes for its row. While the inverse permutation is built, it also needs
    // 2.5 times the bits of its number.
    const uint64_t samples = length / rate + 1;
    return {.shared = length / 120 + samples * (5 * bits_for(samples) / 2 + 20) / 8};
  }

  void finish(const Build& build, uint64_t stride = Permutation::kUsualStride) {
    if (basics_.sample_rate > 0) samples_ = Samples(std::exchange(taken_, {}), build.job, stride);
  }

  const Samples& starts() const { return samples_; }

  template <Representation Bwt>
  void locate(const BackwardSearch<Bwt>& search, CpuLevel cpu, Bytes pattern, Hits& hits) const {
    PassedSamples passed_samples(samples_, basics_.sample_rate);
    const Rows rows = with_cpu(cpu, [&] {
      return search.find(pattern,
                         [&](Rows passed, size_t left) { passed_samples.pass(passed, left); });
    });
    hits.take_rows(rows, [&](uint64_t first, std::span<uint64_t> out) {
      // The rows to walk from go to the front, and the positions that are known to the back.
      size_t unknown = 0;
      size_t known = out.size();
      for (uint64_t row = first; unknown < known; ++row) {
        if (passed_samples.knows(row - rows.begin)) {
          out[--known] = passed_samples.position(row - rows.begin);
        } else {
          out[unknown++] = row;
        }
      }
      if (known > PassedSamples::kMostRows) walk_in_groups(search.bwt(), cpu, first, out);
      walk(search.bwt(), cpu, out.first(known));
    });
  }

  // Turns the rows that BatchHits::list_rows gave into positions.
  template <Walking Bwt>
  void locate_listed(const Bwt& bwt, CpuLevel cpu, BatchHits& hits) const {
    constexpr size_t kLeastGrouped = 64;
    size_t start = 0;
    for (const size_t end : hits.ends) {
      if (end - start >= kLeastGrouped)
        walk_in_groups(bwt, cpu, hits.positions[start],
                       std::span(hits.positions).subspan(start, end - start));
      start = end;
    }
    walk(bwt, cpu, hits.positions);
  }

  template <Walking Bwt>
  void walk(const Bwt& bwt, CpuLevel cpu, std::span<uint64_t> rows) const {
    with_cpu(cpu, [&] { SampleWalks(bwt, samples_, basics_).walk(rows); });
  }

  std::string options() const { return {}; }

  void fields(Fields& field) {
    if (basics_.sample_rate > 0) field("samples", samples_);
  }

 private:
  // Takes neighbouring rows as far as they stay together. `walk` finishes them.
  template <Walking Bwt>
  void walk_in_groups(const Bwt& bwt, CpuLevel cpu, uint64_t first,
                      std::span<uint64_t> rows) const {
    if constexpr (WalksInGroups<Bwt>)
      with_cpu(cpu, [&] { GroupWalks(bwt, samples_, basics_).walk(first, rows); });
  }

  Basics basics_;
  TakenSamples taken_;  // during the build
  Samples samples_;
};

}  // namespace calzone
