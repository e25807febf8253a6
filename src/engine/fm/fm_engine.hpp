// The FM-index (Ferragina and Manzini, 2000), over any representation of the BWT and any way of
// locating.
//
// `Held` is the representation. Besides what its concept lists, it has a constructor from (symbols,
// build), options(), fields(field), and kStepCost, which becomes Costs::step. The locator also has
// a constructor from Basics, options() and fields(field).
#pragma once

#include "src/base/strings.hpp"
#include "src/construct/bwt.hpp"
#include "src/engine/backend.hpp"
#include "src/engine/fm/bwt_engine.hpp"
#include "src/engine/fm/extract_walks.hpp"
#include "src/engine/fm/sampled_locator.hpp"

namespace calzone {

// The two bases through which an FmEngine offers its locator.
template <class Fm>
class FmRows : public RowLocator {
  const Fm& fm() const { return static_cast<const Fm&>(*this); }

  FoundRows find_rows(Bytes pattern) const override {
    return fm().locator_.find_rows(fm().search_, fm().cpu_, pattern);
  }
  void find_all_rows(const Batch& batch, std::span<Range> rows) const override {
    std::vector<uint64_t> counts(batch.size());
    fm().find_batch(batch, counts, rows.data());
  }
  void locate_rows(uint64_t first, std::span<uint64_t> out) const override {
    fm().locator_.locate_rows(fm().search_.bwt(), fm().cpu_, first, out);
  }
  void to_positions(std::span<uint64_t> rows) const override {
    fm().locator_.to_positions(fm().search_.bwt(), fm().cpu_, rows);
  }
};

template <class Fm>
class FmStream : public StreamLocator {
  void stream(Bytes pattern, Hits& hits) const override {
    const auto& fm = static_cast<const Fm&>(*this);
    fm.locator_.stream(fm.search_, fm.cpu_, pattern, hits);
  }
};

// A `kMode` other than 0 is stored as the field "mode".
template <Representation Held, LocatorOf<Held> Locator = SampledLocator, uint64_t kMode = 0>
class FmEngine final
    : public BwtEngine<Held>,
      private std::conditional_t<Locator::kOffers.has_rows, FmRows<FmEngine<Held, Locator, kMode>>,
                                 FmStream<FmEngine<Held, Locator, kMode>>> {
  friend FmRows<FmEngine>;
  friend FmStream<FmEngine>;
  using BwtEngine<Held>::cpu_;
  using BwtEngine<Held>::search_;

 public:
  explicit FmEngine(Basics basics)
      : BwtEngine<Held>(basics.length), basics_(basics), locator_(basics) {}

  explicit FmEngine(const Build& build) : FmEngine(build.basics) {
    if constexpr (Locator::kOffers.builds_streamed) {
      if (build.text.is_streamed()) {
        build_search(locator_.take_streamed(build), build);
        locator_.finish(build, search_.bwt());
        return;
      }
    }
    if constexpr (Locator::kOffers.prepares) locator_.prepare(build);
    SuffixArray suffixes =
        build.text.take_suffixes(build.job, kIsSampled ? basics_.sample_rate : 1);
    locator_.take(suffixes, build);
    build_search(Bwt(std::move(suffixes), build.text.bytes(), build.job).symbols(), build);
    locator_.finish(build, search_.bwt());
  }

  static MemoryNeed memory_needed(const Build& build) {
    return Held::memory_needed(build) + Locator::memory_needed(build);
  }

  AnyLocator locator() const override { return this; }
  bool locates_without_samples() const override { return Locator::kOffers.works_without_samples; }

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
    if (uint64_t mode = kMode; mode != 0) field("mode", mode);
    search_.fields(field);
    locator_.fields(field);
  }

 private:
  static constexpr bool kIsSampled = std::is_same_v<Locator, SampledLocator>;

  const Samples* samples() const override {
    if constexpr (kIsSampled) return &locator_.starts();
    return nullptr;
  }

  bool to_sampled_rows(std::span<uint64_t> numbers) const override {
    locator_.starts().to_rows(numbers);
    return true;
  }

  void build_search(const Symbols& bwt, const Build& build) {
    build.text.release();
    search_ = BackwardSearch<Held>(Held(bwt, build), basics_, build.job);
  }

  Basics basics_;
  Locator locator_;
};

}  // namespace calzone
