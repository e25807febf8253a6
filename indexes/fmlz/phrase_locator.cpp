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

// The option auto gives ceil(log log n).
uint64_t shifts_for(const Options& options, uint64_t length) {
  const std::string_view name = PhraseLocator::kShifts.name;
  if (options.text(name) != "auto") return options.number(name, 1);
  return bits_for(bits_for(std::max<uint64_t>(length, 2) - 1) - 1);
}

// The middle splits are the cheapest for what they find, and the writer closes once it has all. A
// counting sort by magnitude keeps the time linear in the pattern's length.
std::vector<Grid::Rectangle> cheapest_first(std::span<const Grid::Rectangle> splits) {
  const auto magnitude = [](const Grid::Rectangle& split) {
    return bits_for(split.columns.size() + split.rows.size() / 8);
  };
  std::array<size_t, 66> next{};
  for (const Grid::Rectangle& split : splits) ++next[magnitude(split) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Grid::Rectangle> sorted(splits.size());
  for (const Grid::Rectangle& split : splits) sorted[next[magnitude(split)]++] = split;
  return sorted;
}

}  // namespace

// A point takes about 80 bytes, and no text byte has more than one.
uint64_t PhraseLocator::memory_per_byte(const Options& options) {
  if (!options.flag(kOptimal.name)) return 0;
  return std::min<uint64_t>(26 * shifts_for(options, kMaxTextLength), 100);
}

void PhraseLocator::prepare(const Build& build) {
  if (!locates_) return;
  const Bytes text = build.text.bytes();
  is_optimal_ = build.options.flag(kOptimal.name) ? 1 : 0;
  shifts_ = shifts_for(build.options, text.size());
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
  is_optimal_ != 0 ? build_tree(draft, build) : build_grids(draft, build);
}

template <class Visit>
void PhraseLocator::for_each_point(const Draft& draft, uint64_t length, Visit visit) const {
  uint64_t prefix = 0;
  for_each_anchor(draft.parse, length, shifts_,
                  [&](uint64_t phrase, uint64_t position, uint64_t shift) {
                    prefix = shift == 0 ? phrase : uint64_t{draft.parse.phrases[prefix].parent};
                    if (prefix != 0)
                      visit(uint64_t{draft.ranks[prefix]}, draft.row_of(position), position, shift);
                  });
}

void PhraseLocator::build_tree(const Draft& draft, const Build& build) {
  const uint64_t length = build.basics.length;
  const uint64_t phrases = draft.parse.phrases.size();
  const Buffer<SlabTree::Point> room(std::min(phrases * shifts_, length + 1));
  size_t size = 0;
  for_each_point(draft, length,
                 [&](uint64_t column, uint64_t row, uint64_t position, uint64_t shift) {
                   room[size++] = {Uint40(row), Uint40(column),
                                   shifts_ == 1 ? position : position << kShiftBits | shift};
                 });
  const std::span<SlabTree::Point> points = room.span().first(size);
  if (shifts_ == 1) {
    tree_ = SlabTree(points, phrases, length + 1, build.job);
    return;
  }
  std::vector<uint64_t> next(phrases + 1);
  for (const SlabTree::Point& point : points) ++next[point.column + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  tree_columns_ = pack(next);
  for (SlabTree::Point& point : points) point.column = Uint40(next[point.column]++);
  tree_ = SlabTree(points, size, length + 1, build.job);

  const auto for_each_short = [&](auto visit) {
    for_each_anchor(draft.parse, length, shifts_, [&](uint64_t, uint64_t position, uint64_t shift) {
      if (shift > 0) visit(draft.row_of(position), position << kShiftBits | shift);
    });
  };
  Bitmap::Builder marked(length + 1);
  for_each_short([&](uint64_t row, uint64_t /*value*/) { marked.set(row); });
  short_rows_ = RrrBitmap(length + 1, [&](uint64_t first) { return marked.word_at(first); });
  const Bitmap rows = std::move(marked).finish();
  PackedBuilder values(short_rows_.ones(), length << kShiftBits);
  for_each_short([&](uint64_t row, uint64_t value) { values.set(rows.rank(row), value); });
  short_values_ = std::move(values).finish();
}

void PhraseLocator::build_grids(const Draft& draft, const Build& build) {
  const uint64_t length = build.basics.length;
  const uint64_t phrases = draft.parse.phrases.size();
  const auto grid_of = [&](unsigned slab_bits, const Job& job) {
    Grid::Builder points(phrases * shifts_, phrases, length + 1, slab_bits);
    const auto add = [&](uint64_t column, uint64_t row, uint64_t position, uint64_t shift) {
      // With no shifts, a point's column names its phrase, and the trie has its position.
      points.add(column, row, shifts_ == 1 ? 0 : position << kShiftBits | shift);
    };
    with_cpu(job.cpu(), [&] { for_each_point(draft, length, add); });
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
                    if (shift > 0) near_ends.add(shift - 1, draft.row_of(position), position);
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

// A shifted point that does not cross its phrase's end is an occurrence too, which the trie has. So
// each point that is passed over is paid for.
[[gnu::always_inline]] inline void PhraseLocator::report_from_tree(
    std::span<Grid::Rectangle> splits, uint64_t length, Rows rows, HitWriter& writer) const {
  if (shifts_ == 1)
    return tree_.report(splits,
                        [&](uint64_t end, uint64_t split) { return writer.put(end - split); });
  const auto put = [&](uint64_t value, uint64_t split) {
    return split + (value & low_bits(kShiftBits)) >= length ||
           writer.put((value >> kShiftBits) - split);
  };
  if (length > shifts_) {
    for (auto& [columns, own_rows, label] : splits)
      columns = {tree_columns_[columns.begin], tree_columns_[columns.end]};
    return tree_.report(splits, put);
  }
  const uint64_t end = std::min(short_rows_.rank(rows.end), short_values_.size());
  for (uint64_t at = short_rows_.rank(rows.begin); at < end && put(short_values_[at], 0);) ++at;
}

void PhraseLocator::report(Bytes pattern, std::span<const Rows> suffix_rows, CpuLevel cpu,
                           HitWriter& writer) const {
  const uint64_t length = pattern.size();
  std::vector<Grid::Rectangle> splits;
  with_cpu(cpu, [&] {
    Range ranks = trie_.all();
    for (uint64_t split = 1; split <= length && !ranks.empty(); ++split) {
      ranks = trie_.extend(ranks, pattern[split - 1]);
      if (split < length && (split - 1) % shifts_ == 0)
        splits.push_back({ranks, suffix_rows[split], split});
    }
    splits = cheapest_first(splits);
    if (!trie_.report_within(ranks, length, writer)) return false;
    if (is_optimal_ != 0) {
      report_from_tree(splits, length, suffix_rows[0], writer);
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
}

void PhraseLocator::fields(Fields& field) {
  if (!locates_) return;
  field.needed_for(Use::kLocate);
  field("shifts", shifts_);
  field.require(shifts_ >= 1 && shifts_ <= 1 << kShiftBits, "shifts");
  field("trie", trie_);
  field.optional("mode", is_optimal_, 0);
  if (is_optimal_ != 0) {
    field.require(is_optimal_ == 1, "mode");
    field("tree", tree_);
    if (shifts_ > 1) {
      field("tree_columns", tree_columns_);
      field("short_rows", short_rows_);
      field("short_values", short_values_);
    }
  } else {
    field("grid", grid_);
    field(shifts_ == 1 ? "by_row" : "short", shifts_ == 1 ? by_row_ : short_table_);
  }
  field("starts", starts_);
}

}  // namespace calzone
