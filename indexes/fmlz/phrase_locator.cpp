#include "indexes/fmlz/phrase_locator.hpp"

namespace calzone {
namespace {

// Calls visit(phrase, position, shift) for the places up to shifts - 1 bytes before each phrase's
// end, as far back as its start. No occurrence goes past the end of the text.
template <class Visit>
void for_each_anchor(const Lz78Parse& parse, uint64_t text_length, uint64_t shifts, Visit visit) {
  for (uint64_t phrase = 1;
       phrase < parse.phrases.size() && parse.phrases[phrase].end < text_length; ++phrase) {
    for (uint64_t shift = 0; shift < shifts && shift <= parse.length(phrase); ++shift) {
      visit(phrase, parse.phrases[phrase].end - shift, shift);
    }
  }
}

}  // namespace

void PhraseLocator::prepare(const Build& build) {
  if (!locates_) return;
  const Bytes text = build.text.bytes();
  is_optimal_ = build.options.flag(kOptimal.name) ? 1 : 0;
  shifts_ = is_optimal_ != 0 ? 1 : build.options.number(kShifts.name, 1);
  // The parse keeps only one thread busy.
  build.job.side_by_side(
      [&](const Job& job) { build.text.suffixes(job); }, "parsing",
      [&](const Job& job) {
        draft_.parse = parse_lz78(text, job);
        draft_.ranks = ranks_in(sort_reversed(draft_.parse, text, job).span(), job);
        trie_ = PhraseTrie(draft_.parse, text, draft_.ranks.span());
        Bitmap::Builder anchors(text.size() + 1);
        for_each_anchor(draft_.parse, text.size(), shifts_,
                        [&](uint64_t, uint64_t position, uint64_t) { anchors.set(position); });
        draft_.anchors = std::move(anchors).finish();
      });
}

void PhraseLocator::take(const SuffixArray& suffixes, const Build& build) {
  if (!locates_) return;
  starts_ = ExtractStarts(suffixes, build.basics.sample_rate, build.job);
  const Bitmap& anchors = draft_.anchors;
  PackedBuilder rows(anchors.rank(suffixes.rows()), suffixes.rows());
  suffixes.visit([&](auto positions) {
    build.job.for_chunks(
        "placing phrases", positions.size(), 1 << 18, [&](uint64_t begin, uint64_t end) {
          with_cpu(build.job.cpu(), [&] {
            constexpr uint64_t kAtOnce = 2048;
            for (uint64_t first = begin; first < end; first += kAtOnce) {
              std::array<Range, kAtOnce> found;  // a point's index, and its row
              size_t size = 0;
              const uint64_t last = std::min(end, first + kAtOnce);
              for (uint64_t row = first; row < last; ++row) {
                anchors.prefetch(positions[std::min(row + kFetchedAhead, end - 1)]);
                found[size] = {positions[row], row};
                size += anchors[positions[row]] ? 1 : 0;
              }
              for (size_t at = 0; at < size; ++at)
                rows.prefetch(found[at].begin = anchors.rank(found[at].begin));
              for (size_t at = 0; at < size; ++at) rows.set_shared(found[at].begin, found[at].end);
            }
          });
        });
  });
  draft_.anchor_rows = std::move(rows).finish();
}

void PhraseLocator::finish(const Build& build) {
  if (!locates_) return;
  const Draft draft = std::exchange(draft_, {});
  const uint64_t length = build.basics.length;
  const uint64_t phrases = draft.parse.phrases.size();
  const auto row_of = [&](uint64_t position) {
    return draft.anchor_rows[draft.anchors.rank(position)];
  };

  if (is_optimal_ != 0) {
    const Buffer<SlabTree::Point> points(phrases);
    size_t size = 0;
    for_each_anchor(draft.parse, length, 1,
                    [&](uint64_t phrase, uint64_t position, uint64_t /*shift*/) {
                      points[size++] = {row_of(position), draft.ranks[phrase], Uint40(position)};
                    });
    tree_ = SlabTree(points.span().first(size), phrases, length + 1, build.job);
    return;
  }

  const auto grid_of = [&](unsigned slab_bits, const Job& job) {
    Grid::Builder points(phrases * shifts_, phrases, length + 1, slab_bits);
    uint64_t prefix = 0;
    const auto add = [&](uint64_t phrase, uint64_t position, uint64_t shift) {
      prefix = shift == 0 ? phrase : uint64_t{draft.parse.phrases[prefix].parent};
      // With no shifts, a point's column names its phrase, and the trie has its position.
      const uint64_t value = shifts_ == 1 ? 0 : position << kShiftBits | shift;
      if (prefix != 0) points.add(draft.ranks[prefix], row_of(position), value);
    };
    with_cpu(job.cpu(), [&] { for_each_anchor(draft.parse, length, shifts_, add); });
    return std::move(points).finish(job);
  };
  // Slabs of about the root of the phrases balance the number that a wide rectangle crosses against
  // the points that a narrow one passes over. With `by_row_` for the widest, they can be smaller.
  const unsigned slab_bits =
      std::min(bits_for(phrases) / 2 + (shifts_ == 1 ? 0 : 2), Grid::Builder::kMostSlabBits);
  if (shifts_ == 1) {
    build.job.side_by_side([&](const Job& job) { grid_ = grid_of(slab_bits, job); },
                           "sorting the grid",
                           [&](const Job& job) { by_row_ = grid_of(bits_for(phrases), job); });
    return;
  }
  grid_ = grid_of(slab_bits, build.job);

  Grid::Builder near_ends(phrases * (shifts_ - 1), shifts_, length + 1, 0);
  for_each_anchor(draft.parse, length, shifts_,
                  [&](uint64_t /*phrase*/, uint64_t position, uint64_t shift) {
                    if (shift > 0) near_ends.add(shift - 1, row_of(position), position);
                  });
  short_table_ = std::move(near_ends).finish(build.job);
}

[[gnu::always_inline]] inline bool PhraseLocator::report_across(
    const Grid& grid, std::span<const Grid::Rectangle> splits, uint64_t length,
    HitWriter& writer) const {
  return grid.report(splits, [&](Grid::Found& found) {
    if (shifts_ == 1) trie_.to_ends(std::span(found.columns).first(found.size));
    for (size_t at = 0; at < found.size; ++at) {
      const uint64_t value =
          shifts_ == 1 ? found.columns[at] << kShiftBits : grid.value(found.points[at]);
      // A shifted point also matches occurrences that end within its phrase, and the trie has
      // those.
      const bool crosses = found.labels[at] + (value & low_bits(kShiftBits)) < length;
      if (crosses && !writer.put((value >> kShiftBits) - found.labels[at])) return false;
    }
    return true;
  });
}

[[gnu::always_inline]] inline bool PhraseLocator::report_short(uint64_t length, Rows rows,
                                                               HitWriter& writer) const {
  const Grid::Rectangle crossing = {{0, length - 1}, rows, 0};
  return short_table_.report({&crossing, 1}, [&](const Grid::Found& found) {
    return std::all_of(found.points.begin(), found.points.begin() + found.size,
                       [&](uint64_t point) { return writer.put(short_table_.value(point)); });
  });
}

SlabTree::Work PhraseLocator::report(Bytes pattern, std::span<const Rows> suffix_rows, CpuLevel cpu,
                                     HitWriter& writer) const {
  const uint64_t length = pattern.size();
  std::vector<Grid::Rectangle> splits;
  SlabTree::Work work;
  with_cpu(cpu, [&] {
    Range ranks = trie_.all();
    for (uint64_t split = 1; split <= length && !ranks.empty(); ++split) {
      ranks = trie_.extend(ranks, pattern[split - 1]);
      if (split < length && (split - 1) % shifts_ == 0)
        splits.push_back({ranks, suffix_rows[split], split});
    }
    // The middle splits are the cheapest for what they find, and the writer closes once it has all.
    std::ranges::sort(splits, {}, [](const Grid::Rectangle& split) {
      return split.columns.size() + split.rows.size() / 8;
    });
    if (!trie_.report_within(ranks, length, writer)) return false;
    if (is_optimal_ != 0) {
      work = tree_.report(splits,
                          [&](uint64_t end, uint64_t split) { return writer.put(end - split); });
      return true;
    }
    if (length <= shifts_) return report_short(length, suffix_rows[0], writer);
    const auto low =
        std::stable_partition(splits.begin(), splits.end(), [&](const Grid::Rectangle& split) {
          return shifts_ > 1 || grid_.cost(split) < by_row_.cost(split);
        });
    return report_across(by_row_, {low, splits.end()}, length, writer) &&
           report_across(grid_, {splits.begin(), low}, length, writer);
  });
  return work;
}

void PhraseLocator::fields(Fields& field) {
  if (!locates_) return;
  field.needed_for(Use::kLocate);
  field("shifts", shifts_);
  field.require(shifts_ >= kShifts.least && shifts_ <= kShifts.most, "shifts");
  field("trie", trie_);
  field.optional("mode", is_optimal_, 0);
  if (is_optimal_ != 0) {
    field.require(is_optimal_ == 1 && shifts_ == 1, "mode");
    field("tree", tree_);
  } else {
    field("grid", grid_);
    field(shifts_ == 1 ? "by_row" : "short", shifts_ == 1 ? by_row_ : short_table_);
  }
  field("starts", starts_);
}

}  // namespace calzone
