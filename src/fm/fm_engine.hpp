// The FM-index (Ferragina and Manzini, 2000) over any representation of the BWT, with samples at
// regular text positions.
#pragma once

#include <memory>
#include <numeric>

#include "src/backend/backend.hpp"
#include "src/base/cpu.hpp"
#include "src/construct/bwt.hpp"
#include "src/fm/backward_search.hpp"
#include "src/fm/batch_search.hpp"
#include "src/fm/extract_walks.hpp"
#include "src/fm/locate_walks.hpp"

namespace calzone {

template <Representation Held>
class FmEngine final : public Engine {
 public:
  explicit FmEngine(Basics basics) : basics_(basics), search_(basics.length) {}

  // Held(symbols, build) makes the representation. The memory peaks at the end of the sort.
  explicit FmEngine(const Build& build) : FmEngine(build.basics) {
    SuffixArray suffixes(build.text.bytes(), build.job);
    TakenSamples taken;
    if (basics_.sample_rate > 0) taken = TakenSamples(suffixes, basics_.sample_rate, build.job);
    const Bwt bwt(std::move(suffixes), build.text.bytes(), build.job);
    build.text.release();
    if (basics_.sample_rate > 0) samples_ = Samples(std::move(taken), build.job);
    search_ = BackwardSearch<Held>(Held(bwt.symbols(), build), basics_.length, build.job);
  }

  uint64_t count(Bytes pattern) const override {
    return with_cpu(cpu_, [&] { return search_.find(pattern).size(); });
  }

  void count_batch(const Batch& batch, std::span<uint64_t> counts) const override {
    with_cpu(cpu_, [&] { BatchSearch(search_, batch, counts).run(); });
  }

  void locate(Bytes pattern, Hits& hits) const override {
    Trail trail(samples_, basics_.sample_rate);
    const Rows rows = with_cpu(cpu_, [&] {
      return search_.find(pattern, [&](Rows passed, size_t left) { trail.pass(passed, left); });
    });
    hits.take_rows(rows, [&](uint64_t first, std::span<uint64_t> out) {
      size_t unknown = 0;
      size_t known = out.size();
      if (trail.knows_any()) {
        for (uint64_t row = first; unknown < known; ++row) {
          if (trail.knows(row - rows.begin)) {
            out[--known] = trail.position(row - rows.begin);
          } else {
            out[unknown++] = row;
          }
        }
      } else {
        std::iota(out.begin(), out.end(), first);
      }
      with_cpu(cpu_, [&] { walk_to_samples(search_.bwt(), samples_, basics_, out.first(known)); });
    });
  }

  void extract(std::span<const Piece> pieces) const override {
    with_cpu(cpu_, [&] { ExtractWalks(search_.bwt(), samples_, basics_).extract(pieces); });
  }

  std::string options() const override { return search_.bwt().options(); }

  void fields(Fields& field) override {
    search_.fields(field);
    if (basics_.sample_rate > 0) field("samples", samples_);
  }

 private:
  CpuLevel cpu_ = chosen_cpu_level();
  Basics basics_;
  BackwardSearch<Held> search_;
  Samples samples_;
};

}  // namespace calzone
