// The succinct suffix array of Makinen and Navarro (2005): the BWT in one Huffman-shaped wavelet
// tree. Its size is close to the text's zero-order entropy. A step costs one cache miss for each
// digit of the byte's code.
#pragma once

#include <string>

#include "src/base/strings.hpp"
#include "src/engine/backend.hpp"

#include "src/engine/fm/representation.hpp"
#include "src/engine/fm/samples.hpp"
#include "src/succinct/wavelet_tree.hpp"

namespace calzone {

template <class Line>
class WaveletBwt {
  using Tree = WaveletTree<Line>;

 public:
  static constexpr double kStepCost = Line::kArity == 4 ? 40 : 30;
  static constexpr Offers kOffers = {.lanes = kWaveletLanes,
                                     .steps_many = true,
                                     .extends_four = true,
                                     .prefetches_ahead = true,
                                     .filters_samples = true};

  using Walk = typename Tree::Cursor;

  WaveletBwt() = default;
  WaveletBwt(const Symbols& bwt, const Build& build) : tree_(bwt, build.job) {}

  // The result includes the table of short strings, and the filter of the samples.
  static MemoryNeed memory_needed(const Build& build) {
    const uint64_t tree = Tree::memory_to_build(build.text.counts(build.job));
    const auto [length, rate] = build.basics;
    return {.shared = tree + tree / 16 + length / 256 + Samples::filter_bytes(length + 1, rate)};
  }

  Rows extend(Rows rows, uint8_t byte) const { return tree_.sorted_range(rows, symbol_of(byte)); }

  void extend_all(Rows rows, Extensions& out) const {
    tree_.for_each_sorted_range(rows, [&](uint64_t symbol, Rows next) {
      if (symbol != 0) out.add(byte_of(symbol), next);
    });
  }

  // A search knows in advance which digits it will follow. This estimates where they lead, and
  // prefetches the cache lines of the next few steps together. Otherwise each cache miss would wait
  // for the previous one.
  size_t prefetch_ahead(Rows rows, Bytes rest) const {
    // Wrong estimates and the hints themselves would be read from the disk.
    if (!tree_.has_hints() || tree_.is_guarded()) return rest.size();
    size_t covered = 0;
    uint64_t digits = 0;
    uint64_t levels = 0;
    for (size_t ahead = 1; ahead <= std::min(rest.size(), kBytesAhead); ++ahead) {
      const auto code = tree_.code(symbol_of(rest[rest.size() - ahead]));
      digits |= code.digits << (levels * Line::kDigitBits % 64);
      covered += levels < kLevelsAhead / 2 ? 1 : 0;
      levels += code.levels;
    }
    levels = std::min(levels, kLevelsAhead);
    tree_.prefetch(rows);
    std::array<uint64_t, 2 * kLevelsAhead> places;
    size_t found = 0;
    const bool both_ends = rows.size() > Line::kDigits;
    for (; levels > 0; --levels, digits /= Line::kArity) {
      places[found++] = rows.begin = tree_.estimate(digits % Line::kArity, rows.begin);
      if (both_ends) places[found++] = rows.end = tree_.estimate(digits % Line::kArity, rows.end);
    }
    for (size_t at = 0; at < found; ++at) tree_.prefetch_around(places[at]);
    return covered;
  }

  void extend_many(std::span<Rows> rows, const uint8_t* bytes) const {
    tree_.sort_ranges(rows, bytes);
  }

  void extend_four(std::span<const Rows> rows, std::array<uint8_t, 4> bytes,
                   std::array<Rows, 4>* out) const {
    std::array<uint64_t, 4> symbols;
    std::ranges::transform(bytes, symbols.begin(), symbol_of);
    tree_.sorted_ranges(rows, symbols, out);
  }

  void step_many(std::span<uint64_t> words) const { tree_.down_all(words); }

  Walk begin_walk(uint64_t row) const { return tree_.cursor(row); }
  void prefetch(const Walk& walk) const { tree_.prefetch(walk); }

  bool advance(Walk& walk) const {
    walk = tree_.cursor(tree_.down(walk));
    return Tree::at_leaf(walk.place);
  }

  bool is_guarded() const { return tree_.is_guarded(); }

  uint64_t row_of(const Walk& walk) const { return Tree::position(walk.place); }
  uint64_t symbol_read(const Walk& walk) const { return Tree::symbol(walk.place); }

  std::string options() const { return concat(" arity=", Line::kArity); }

  void fields(Fields& field) {
    uint64_t arity = Line::kArity;
    field("arity", arity);
    field.require(arity == Line::kArity, "arity");
    tree_.fields(field);
  }

 private:
  // The estimates drift, so looking further ahead would mostly prefetch the wrong lines. They are
  // recomputed after half of these levels.
  static constexpr uint64_t kLevelsAhead = 8;
  static constexpr size_t kBytesAhead = 6;

  Tree tree_;
};

}  // namespace calzone
