// Locates by walking to suffix array samples at regular text positions. Extract uses the same
// samples.
#pragma once

#include "src/base/cpu.hpp"
#include "src/engine/fm/group_walks.hpp"
#include "src/engine/fm/locate_walks.hpp"
#include "src/engine/fm/locator.hpp"

namespace calzone {

class SampledLocator {
 public:
  static constexpr LocatorOffers kOffers = {.has_rows = true, .builds_streamed = true};

  explicit SampledLocator(Basics basics) : basics_(basics) {}

  void take(const SuffixArray& suffixes, const Build& build) {
    if (basics_.sample_rate > 0) taken_ = TakenSamples(suffixes, basics_.sample_rate, build.job);
  }

  Symbols take_streamed(const Build& build) {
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

  template <Walking Bwt>
  void finish(const Build& build, const Bwt& /*bwt*/) {
    uint64_t stride = Permutation::kUsualStride;
    if constexpr (Bwt::kOffers.sets_sample_stride) stride = Bwt::sample_stride(build);
    if (basics_.sample_rate > 0) samples_ = Samples(std::exchange(taken_, {}), build.job, stride);
    if (Bwt::kOffers.filters_samples) samples_.add_filter(basics_.length + 1, basics_.sample_rate);
  }

  const Samples& starts() const { return samples_; }

  template <Representation Bwt>
  FoundRows find_rows(const BackwardSearch<Bwt>& search, CpuLevel cpu, Bytes pattern) const {
    PassedSamples passed_samples(samples_, basics_.sample_rate);
    FoundRows found = {with_cpu(cpu, [&] {
      return search.find(pattern,
                         [&](Rows passed, size_t left) { passed_samples.pass(passed, left); });
    })};
    for (size_t rank = 0; rank < PassedSamples::kMostRows; ++rank) {
      if (passed_samples.knows(rank)) found.known[rank] = passed_samples.position(rank);
    }
    return found;
  }

  template <Walking Bwt>
  void locate_rows(const Bwt& bwt, CpuLevel cpu, uint64_t first, std::span<uint64_t> out) const {
    std::iota(out.begin(), out.end(), first);
    if (out.size() > PassedSamples::kMostRows) walk_in_groups(bwt, cpu, first, out);
    walk(bwt, cpu, out);
  }

  template <Walking Bwt>
  void to_positions(const Bwt& bwt, CpuLevel cpu, std::span<uint64_t> rows) const {
    constexpr size_t kLeastGrouped = 64;
    if (Bwt::kOffers.walks_in_groups && rows.size() >= kLeastGrouped) {
      for_each_row_run(rows, [&](uint64_t first, std::span<uint64_t> run) {
        if (run.size() >= kLeastGrouped) walk_in_groups(bwt, cpu, first, run);
      });
    }
    walk(bwt, cpu, rows);
  }

  std::string options() const { return {}; }

  void fields(Fields& field) {
    if (basics_.sample_rate > 0) field("samples", samples_);
  }

 private:
  template <Walking Bwt>
  void walk(const Bwt& bwt, CpuLevel cpu, std::span<uint64_t> rows) const {
    with_cpu(cpu, [&] { SampleWalks(bwt, samples_, basics_).walk(rows); });
  }

  // Takes neighbouring rows as far as they stay together. `walk` finishes them.
  template <Walking Bwt>
  void walk_in_groups(const Bwt& bwt, CpuLevel cpu, uint64_t first,
                      std::span<uint64_t> rows) const {
    if constexpr (Bwt::kOffers.walks_in_groups)
      with_cpu(cpu, [&] { GroupWalks(bwt, samples_, basics_).walk(first, rows); });
  }

  Basics basics_;
  TakenSamples taken_;  // during the build
  Samples samples_;
};

}  // namespace calzone
