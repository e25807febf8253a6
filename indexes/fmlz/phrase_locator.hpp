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
#include "src/succinct/rrr_bitmap.hpp"

namespace calzone {

class PhraseLocator {
 public:
  static constexpr LocatorOffers kOffers = {.prepares = true};
  static constexpr OptionSpec kShifts = choice_option("shifts", "1|2|3|4|5|6|7|8|auto");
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

  // `suffix_rows` has the rows of each suffix of the pattern.
  void report(Bytes pattern, std::span<const Rows> suffix_rows, CpuLevel cpu,
              HitWriter& writer) const;

  std::string options() const {
    if (!locates_) return "";
    if (is_optimal_ == 0) return concat(" shifts=", shifts_);
    return shifts_ == 1 ? " optimal" : concat(" optimal shifts=", shifts_);
  }

  // The peak memory of a build per text byte, or 0 if the backend's usual figure holds.
  static uint64_t memory_per_byte(const Options& options);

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

    uint64_t row_of(uint64_t position) const { return anchor_rows[anchors.rank(position)]; }
  };

  // Calls visit(column, row, position, shift) for each point of the grid.
  template <class Visit>
  void for_each_point(const Draft& draft, uint64_t length, Visit visit) const;
  void build_tree(const Draft& draft, const Build& build);
  void build_grids(const Draft& draft, const Build& build);

  void report_from_tree(std::span<Grid::Rectangle> splits, uint64_t length, Rows rows,
                        HitWriter& writer) const;
  bool report_across(const Grid& grid, std::span<const Grid::Rectangle> splits, uint64_t length,
                     HitWriter& writer) const;
  bool report_short(uint64_t length, Rows rows, HitWriter& writer) const;

  bool locates_;
  Draft draft_;
  uint64_t shifts_ = 1;
  uint64_t is_optimal_ = 0;
  PhraseTrie trie_;
  // With the option optimal, these four take the place of the grids. With no shifts, a value in the
  // tree is a phrase's end, and the others are empty.
  SlabTree tree_;
  // Shifted points share columns. Each gets its own in the tree, from its column's entry here on.
  Packed tree_columns_;
  // The rows of the short table's points, and their values.
  RrrBitmap short_rows_;
  Packed short_values_;
  Grid grid_;
  // With no shifts, the same points in one slab, for rectangles that are wide and low.
  Grid by_row_;
  // For patterns of at most `shifts` bytes: the positions that are 1 to shifts - 1 bytes before the
  // end of their phrase, with that distance minus 1 as the column.
  Grid short_table_;
  ExtractStarts starts_;
};

}  // namespace calzone
