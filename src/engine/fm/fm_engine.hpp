// The FM-index (Ferragina and Manzini, 2000), over any representation of the BWT and any way of
// locating.
//
// `Held` is the representation. It has a constructor from (symbols, build), options(),
// fields(field), and kStepCost, which becomes Costs::step.
//
// A locator, such as SampledLocator, has these members:
//   Locator(basics), options(), fields(field), kNeedsSamples
//   prepare(build)         optional; runs before the suffix sort
//   take(suffixes, build)  runs while the suffix array and the text are in memory
//   finish(build)          runs after they are freed; it may also accept the representation
//   locate(search, cpu, pattern, hits)
//   starts()               returns the samples from which extract walks
//
// To build from a streamed text, both need memory_needed(build), and the locator also needs:
//   stream(build)          replaces `take`, and returns the BWT
#pragma once

#include "src/base/strings.hpp"
#include "src/construct/bwt.hpp"
#include "src/engine/backend.hpp"
#include "src/engine/fm/bwt_engine.hpp"
#include "src/engine/fm/extract_walks.hpp"
#include "src/engine/fm/sampled_locator.hpp"

namespace calzone {

// A `kMode` other than 0 is stored as the field "mode".
template <Representation Held, class Locator = SampledLocator, uint64_t kMode = 0>
class FmEngine final : public BwtEngine<Held> {
  using BwtEngine<Held>::cpu_;
  using BwtEngine<Held>::search_;

 public:
  explicit FmEngine(Basics basics)
      : BwtEngine<Held>(basics.length), basics_(basics), locator_(basics) {}

  explicit FmEngine(const Build& build) : FmEngine(build.basics) {
    if constexpr (requires { locator_.stream(build); }) {
      if (build.text.is_streamed()) {
        build_search(locator_.stream(build), build);
        finish_locator(build);
        return;
      }
    }
    if constexpr (requires { locator_.prepare(build); }) locator_.prepare(build);
    SuffixArray suffixes =
        build.text.take_suffixes(build.job, kIsSampled ? basics_.sample_rate : 1);
    locator_.take(suffixes, build);
    build_search(Bwt(std::move(suffixes), build.text.bytes(), build.job).symbols(), build);
    finish_locator(build);
  }

  static MemoryNeed memory_needed(const Build& build) {
    return Held::memory_needed(build) + Locator::memory_needed(build);
  }

  // The walks of all the patterns overlap.
  void locate_batch(const Batch& batch, uint64_t most_each, uint64_t most_in_all,
                    BatchHits& out) const override {
    if (!kIsSampled) return Engine::locate_batch(batch, most_each, most_in_all, out);
    std::vector<uint64_t> counts(batch.size());
    std::vector<uint64_t> firsts(batch.size());
    this->find_batch(batch, counts, firsts.data());
    out.list_rows(firsts, counts, most_each, most_in_all);
    if constexpr (kIsSampled) locator_.locate_listed(search_.bwt(), cpu_, out);
  }

  void locate(Bytes pattern, Hits& hits) const override {
    locator_.locate(search_, cpu_, pattern, hits);
  }

  bool locates_without_samples() const override { return !Locator::kNeedsSamples; }

  void extract(std::span<const Piece> pieces) const override {
    with_cpu(cpu_,
             [&] { ExtractWalks(search_.bwt(), locator_.starts(), basics_).extract(pieces); });
  }

  Costs costs() const override {
    Costs costs = Costs::of_walks(Held::kStepCost, basics_.sample_rate);
    if (!kIsSampled) costs.occurrence = costs.step;
    return costs;
  }

  std::string options() const override { return search_.bwt().options() + locator_.options(); }

  void fields(Fields& field) override {
    if (uint64_t mode = kMode; mode != 0) {
      field.needs_version(2);
      field("mode", mode);
    }
    search_.fields(field);
    locator_.fields(field);
  }

 private:
  static constexpr bool kIsSampled = std::is_same_v<Locator, SampledLocator>;

  const Samples* samples() const override {
    if constexpr (kIsSampled) return &locator_.starts();
    return nullptr;
  }

  bool to_positions([[maybe_unused]] std::span<uint64_t> rows) const override {
    if constexpr (kIsSampled) {
      locator_.walk(search_.bwt(), cpu_, rows);
    } else if constexpr (requires { locator_.to_positions(rows, cpu_); }) {
      locator_.to_positions(rows, cpu_);
    } else {
      return false;
    }
    return true;
  }

  bool to_sampled_rows(std::span<uint64_t> numbers) const override {
    locator_.starts().to_rows(numbers);
    return true;
  }

  void finish_locator(const Build& build) {
    if constexpr (requires { Held::sample_stride(build); }) {
      locator_.finish(build, Held::sample_stride(build));
    } else if constexpr (requires { locator_.finish(build, search_.bwt()); }) {
      locator_.finish(build, search_.bwt());
    } else {
      locator_.finish(build);
    }
  }

  void build_search(const Symbols& bwt, const Build& build) {
    build.text.release();
    search_ = BackwardSearch<Held>(Held(bwt, build), basics_, build.job);
  }

  Basics basics_;
  Locator locator_;
};

}  // namespace calzone
