// The compressed compact suffix array (Makinen and Navarro, 2004). A search is a binary search over
// the rows, which reads each suffix by following links. The index stores neither the text nor a
// BWT.
#include "indexes/ccsa/block_links.hpp"
#include "indexes/ccsa/prefixes.hpp"
#include "src/construct/bwt.hpp"
#include "src/engine/fm/extract_walks.hpp"
#include "src/engine/fm/sampled_locator.hpp"

namespace calzone {
namespace {

class CcsaEngine final : public Engine, private RowLocator {
 public:
  explicit CcsaEngine(Basics basics) : basics_(basics), locator_(basics) {}

  explicit CcsaEngine(const Build& build) : CcsaEngine(build.basics) {
    SuffixArray suffixes = build.text.take_suffixes(build.job);
    prefixes_ = SampledPrefixes(suffixes, build.text.bytes());
    locator_.take(suffixes, build);
    const Bwt bwt(std::move(suffixes), build.text.bytes(), build.job);
    build.text.release();
    links_ = BlockLinks(bwt.symbols(), build.job);
    locator_.finish(build, links_);
  }

  uint64_t count(Bytes pattern) const override { return find(pattern).size(); }

  AnyLocator locator() const override { return this; }
  FoundRows find_rows(Bytes pattern) const override { return {find(pattern)}; }
  void locate_rows(uint64_t first, std::span<uint64_t> out) const override {
    locator_.locate_rows(links_, cpu_, first, out);
  }
  void to_positions(std::span<uint64_t> rows) const override {
    locator_.to_positions(links_, cpu_, rows);
  }

  void extract(std::span<const Piece> pieces) const override {
    with_cpu(cpu_, [&] { ExtractWalks(links_, locator_.starts(), basics_).extract(pieces); });
  }

  Costs costs() const override {
    Costs costs = Costs::of_walks(30, basics_.sample_rate);
    costs.step = 500;
    return costs;
  }

  void fields(Fields& field) override {
    field("blocks", links_);
    field("prefixes", prefixes_);
    locator_.fields(field);
  }

 private:
  Rows find(Bytes pattern) const {
    return with_cpu(cpu_, [&] {
      return narrow_bounds(
          prefixes_.narrow(pattern, basics_.length + 1),
          [&](std::span<uint64_t> rows, int* orders) { compare(rows, pattern, orders); });
    });
  }

  // The suffixes are read side by side, each until it differs from the pattern.
  void compare(std::span<const uint64_t> rows, Bytes pattern, int* orders) const {
    std::array<BlockLinks::Walk, 2 * kProbesPerBound> walks;
    LaneList going;
    for (size_t lane = 0; lane < rows.size(); ++lane) {
      links_.prefetch(walks[lane] = links_.begin_walk(rows[lane]));
      going.add(lane);
    }
    for (size_t at = 0; at < pattern.size() && !going.empty(); ++at) {
      going.keep_if([&](size_t lane) {
        links_.advance(walks[lane]);
        links_.prefetch(walks[lane]);
        orders[lane] = static_cast<int>(links_.symbol_read(walks[lane]) - symbol_of(pattern[at]));
        return orders[lane] == 0;
      });
      for (const size_t lane : going) {
        links_.advance(walks[lane]);
        links_.prefetch(walks[lane]);
      }
    }
  }

  CpuLevel cpu_ = chosen_cpu_level();
  Basics basics_;
  BlockLinks links_;
  SampledPrefixes prefixes_;
  SampledLocator locator_;
};

}  // namespace

const Backend& ccsa_backend() {
  static constexpr Backend kBackend = {
      "ccsa", ".ccsa", {}, {}, build_engine<CcsaEngine>, make_empty_engine<CcsaEngine>};
  return kBackend;
}

}  // namespace calzone
