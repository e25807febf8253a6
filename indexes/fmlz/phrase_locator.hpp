// Locating through the LZ78 parse (Ferragina and Manzini, 2005, section 4), with no walk to a
// sample.
//
// The trie finds the occurrences that lie within one phrase. Any other occurrence crosses the end
// of the phrase that it starts in. The pattern then splits into a suffix of that phrase and a
// prefix of the following text. The grid has a point for each phrase: its rank among the reversed
// phrases, and the row of the following text. Each split of the pattern is a rectangle query.
//
// With t shifts, a phrase also has points for its prefixes that are up to t - 1 bytes shorter.
// Those prefixes are phrases too. Only every t-th split then needs a query.
#pragma once

#include <string>
#include <vector>

#include "indexes/fmlz/slab_tree.hpp"
#include "src/engine/fm/extract_starts.hpp"
#include "src/engine/fm/locator.hpp"
#include "src/engine/lz/phrase_trie.hpp"
#include "src/succinct/bitmap.hpp"

namespace calzone {

class PhraseLocator {
 public:
  static constexpr LocatorOffers kOffers = {.prepares = true};
  static constexpr OptionSpec kShifts = number_option("shifts", 1, 8);
  static constexpr OptionSpec kOptimal = flag_option("optimal");

  explicit PhraseLocator(Basics basics) : locates_(basics.sample_rate > 0) {}

  void prepare(const Build& build);
  void take(const SuffixArray& suffixes, const Build& build);
  void finish(const Build& build);
  void finish(const Build& build, const auto& /*bwt*/) { finish(build); }

  const ExtractStarts& starts() const { return starts_; }

  template <Representation Bwt>
  void stream(const BackwardSearch<Bwt>& search, CpuLevel cpu, Bytes pattern, Hits& hits) const {
    std::vector<Rows> suffix_rows(pattern.size());
    const Rows rows = with_cpu(cpu, [&] {
      Rows found = search.all_rows();
      for (size_t at = pattern.size(); at-- > 0 && !found.empty();) {
        suffix_rows[at] = found = search.within_text(search.bwt().extend(found, pattern[at]));
      }
      return found;
    });
    HitWriter writer(hits, rows.size());
    if (writer.is_open()) report(pattern, suffix_rows, cpu, writer);
    writer.finish();
  }

  // `suffix_rows` has the rows of each suffix of the pattern. The returned work is counted only
  // with the option optimal.
  SlabTree::Work report(Bytes pattern, std::span<const Rows> suffix_rows, CpuLevel cpu,
                        HitWriter& writer) const;

  std::string options() const {
    return !locates_ ? "" : is_optimal_ != 0 ? " optimal" : concat(" shifts=", shifts_);
  }

  void fields(Fields& field);

 private:
  // A shifted point's value is its position above its shift.
  static constexpr unsigned kShiftBits = 3;

  // What the build keeps from one step to the next.
  struct Draft {
    Lz78Parse parse;
    Buffer<Uint40> ranks;
    Bitmap anchors;  // the positions that have a point
    Packed anchor_rows;
  };

  bool report_across(const Grid& grid, std::span<const Grid::Rectangle> splits, uint64_t length,
                     HitWriter& writer) const;
  bool report_short(uint64_t length, Rows rows, HitWriter& writer) const;

  bool locates_;
  Draft draft_;
  uint64_t shifts_ = 1;
  uint64_t is_optimal_ = 0;
  PhraseTrie trie_;
  // With the option optimal, this takes the place of the grids. A value is a phrase's end.
  SlabTree tree_;
  Grid grid_;
  // With no shifts, the same points in one slab, for rectangles that are wide and low.
  Grid by_row_;
  // For patterns of at most `shifts` bytes: the positions that are 1 to shifts - 1 bytes before the
  // end of their phrase, with that distance minus 1 as the column.
  Grid short_table_;
  ExtractStarts starts_;
};

}  // namespace calzone
