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

#include "src/backend/backend.hpp"
#include "src/backend/stepper.hpp"
#include "src/construct/bwt.hpp"
#include "src/fm/batch_search.hpp"
#include "src/fm/extract_walks.hpp"
#include "src/fm/sampled_locator.hpp"
#include "util/strings.hpp"

namespace calzone {

// A `kMode` other than 0 is stored as the field "mode".
template <Representation Held, class Locator = SampledLocator, uint64_t kMode = 0>
class FmEngine final : public Engine, private Stepper {
 public:
  explicit FmEngine(Basics basics) : basics_(basics), search_(basics.length), locator_(basics) {}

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

  uint64_t count(Bytes pattern) const override {
    return with_cpu(cpu_, [&] { return search_.find(pattern).size(); });
  }

  void count_batch(const Batch& batch, std::span<uint64_t> counts) const override {
    find_batch(batch, counts, nullptr);
  }

  // The walks of all the patterns overlap.
  void locate_batch(const Batch& batch, uint64_t most_each, uint64_t most_in_all,
                    BatchHits& out) const override {
    if (!kIsSampled) return Engine::locate_batch(batch, most_each, most_in_all, out);
    std::vector<uint64_t> counts(batch.size());
    std::vector<uint64_t> firsts(batch.size());
    find_batch(batch, counts, firsts.data());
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

  const Stepper* stepper() const override { return this; }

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

  void find_batch(const Batch& batch, std::span<uint64_t> counts, uint64_t* firsts) const {
    with_cpu(cpu_, [&] { BatchSearch(search_, batch, counts, firsts).run(); });
  }

  Rows all_rows() const override { return search_.all_rows(); }

  Rows extend(Rows rows, uint8_t byte) const override {
    return with_cpu(cpu_, [&] { return search_.within_text(search_.bwt().extend(rows, byte)); });
  }

  void extend_all(Rows rows, Extensions& out) const override {
    out.clear();
    if (rows.empty()) return;
    with_cpu(cpu_, [&] { search_.bwt().extend_all(rows, out); });
    for (Extensions::Extension& one : out.list()) one.end_row = search_.within_text(one.rows()).end;
  }

  void extend_each(std::span<Rows> rows, const uint8_t* bytes) const override {
    const Held& bwt = search_.bwt();
    with_cpu(cpu_, [&] {
      for (Rows& one : rows) one = places_of(bwt, one);
      extend_many(bwt, rows, bytes);
      for (Rows& one : rows) one = search_.within_text(rows_at(bwt, one));
    });
  }

  size_t look_up(Bytes pattern, Rows& rows) const override {
    const uint64_t entry = search_.table().entry(pattern);
    const Rows found =
        entry == ShortStrings::kNoEntry ? Rows{} : search_.within_text(search_.table().rows(entry));
    if (found.empty()) return 0;
    rows = found;
    return search_.table().length();
  }

  void extend_four(std::span<const Rows> rows, std::array<uint8_t, 4> bytes,
                   std::array<Rows, 4>* out) const override {
    if constexpr (requires { search_.bwt().extend_four(rows, bytes, out); }) {
      with_cpu(cpu_, [&] { search_.bwt().extend_four(rows, bytes, out); });
    } else {
      Stepper::extend_four(rows, bytes, out);
    }
  }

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

  std::optional<uint64_t> psi([[maybe_unused]] uint64_t row) const override {
    if constexpr (WalksForward<Held>) {
      auto walk = search_.bwt().begin_walk(row);
      complete_steps(search_.bwt(), std::span(&walk, 1));
      return search_.bwt().row_of(walk);
    }
    return std::nullopt;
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

  CpuLevel cpu_ = chosen_cpu_level();
  Basics basics_;
  BackwardSearch<Held> search_;
  Locator locator_;
};

}  // namespace calzone
