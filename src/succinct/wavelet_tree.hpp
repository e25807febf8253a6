// A Huffman-shaped wavelet tree of arity 4 or 8 (Grossi, Gupta and Vitter, 2003; Makinen and
// Navarro, 2005), over symbols 0 to 256.
//
// It maps a position to its position in the stably sorted sequence. Over a BWT, that is the LF
// mapping. A query costs one cache miss for each digit of the symbol's code.
//
// All nodes are stored in one array of cache lines, the root first. Each node starts on a
// superblock. For each digit, a superblock stores a base: the place in the child node where its
// first occurrence of that digit goes. A step down is therefore `bases[superblock][digit] + rank in
// the superblock`, and needs no other state. The bases that lead to a leaf point into the sorted
// sequence, and have the symbol in their high bits.
//
// If all but Line::kArity symbols are very rare, as in DNA, the rare symbols are exceptions. The
// root stores another digit in their place, the host digit, and flags that digit's counter in their
// lines. Their positions are stored in a list, and they continue in a separate subtree. Every
// frequent symbol then needs only one step.
#pragma once

#include <array>
#include <cstdint>

#include "src/base/job.hpp"
#include "src/base/lanes.hpp"
#include "src/base/range.hpp"
#include "src/succinct/digit_lines.hpp"
#include "src/succinct/packed.hpp"
#include "src/succinct/symbols.hpp"

namespace calzone {

// The number of lanes that descend a tree together. Each level waits once for memory, and few lanes
// reach the deep levels, so those waits are shared among more lanes than usual.
constexpr size_t kWaveletLanes = 4 * kMostLanes;

template <class Line>
class WaveletBuilder;

template <class Line>
class WaveletTree {
 public:
  // A position in the array of lines. At a leaf, it is a position in the sorted sequence, tagged
  // with `symbol + 1`.
  using Place = uint64_t;

  // Counters stay below this bit, which marks the host digit in a line with exceptions.
  static constexpr uint64_t kFlag = 0x8000;

  using Bases = std::array<Place, Line::kArity>;

  // A place, with the addresses that a step from it reads. Computing the addresses separately from
  // the step shortens both chains of dependent instructions, so that more steps overlap.
  struct Cursor {
    Place place;
    const Line* line;  // null if it cannot be read directly
    const Bases* bases;
    uint64_t offset;
  };

  // The state of a range that is descending to one symbol's leaf.
  struct Descent {
    Range range;
    uint32_t digits;
    uint32_t levels;  // still to go
  };

  WaveletTree() = default;
  WaveletTree(const Symbols& symbols, const Job& job);

  // Returns the memory needed to build a tree with these symbol counts. Each thread uses less than
  // 1 MiB more.
  static uint64_t memory_to_build(const Counts& counts);

  static bool at_leaf(Place place) { return place >> kTagShift != 0; }
  static uint64_t position(Place place) { return place_in(place); }
  static uint64_t symbol(Place place) { return symbol_in(place); }

  // The sorted sequence is as long as the root, so a place at a leaf is also a valid place in the
  // root.
  Cursor cursor(Place place) const {
    const uint64_t index = position(place) / Line::kDigits;
    const uint64_t offset = position(place) - index * Line::kDigits;
    if (!lines_.is_direct(index) || !bases_.is_direct(index >> superblock_shift_)) [[unlikely]]
      return {place, nullptr, nullptr, offset};
    return {place, lines_.direct(index), bases_.direct(index >> superblock_shift_), offset};
  }

  bool is_guarded() const { return lines_.is_guarded(); }

  void prefetch(const Cursor& cursor) const {
    if (cursor.line == nullptr) [[unlikely]]
      return prefetch_line(position(cursor.place) / Line::kDigits);
    calzone::prefetch(cursor.line);
    calzone::prefetch(cursor.bases);
  }

  void prefetch(Range range) const {
    prefetch_line(range.begin / Line::kDigits);
    prefetch_line(range.end / Line::kDigits);
  }

  // One level down, following the digit that is there.
  Place down(const Cursor& given) const {
    Copies room;
    const Cursor from = readable(given, room);
    const LineOffset where = line_offset<Line>(from.offset);
    const auto masks = from.line->at(where);
    const uint64_t digit = masks.digit();
    const uint64_t counter = counter_of(*from.line, digit);
    const Place next = (*from.bases)[digit] + counter + from.line->from_middle(masks, where);
    if (counter >= kFlag) [[unlikely]] {
      const Exceptions before = exceptions_before(position(from.place));
      return before.here ? exceptions_start_ + before.all : next - kFlag - before.from_middle;
    }
    return next;
  }

  // Takes up to kWaveletLanes places of the root down to their leaves, a level of all at a time.
  void down_all(std::span<Place> places) const;
  // As sorted_range for many ranges, each with the symbol of its byte.
  void sort_ranges(std::span<Range> ranges, const uint8_t* bytes) const;

  // `levels` is 0 only if the sequence lacks the symbol, and then the range is empty.
  Descent begin_descent(Range range, uint64_t symbol) const {
    const uint32_t code = codes_[symbol];
    if (code >= kRare || code == 0) [[unlikely]] {
      range = code == 0 ? Range{}
                        : Range{exceptions_start_ + exceptions_before(range.begin).all,
                                exceptions_start_ + exceptions_before(range.end).all};
    }
    return {range, code, levels_of(code)};
  }

  // One level down.
  void descend(Descent& descent) const {
    const uint64_t digit = descent.digits % Line::kArity;
    descent.range = {position(follow(digit, descent.range.begin)),
                     position(follow(digit, descent.range.end))};
    descent.digits >>= Line::kDigitBits;
    --descent.levels;
  }

  // Where the occurrences of `symbol` within `range` lie in the sorted sequence.
  Range sorted_range(Range range, uint64_t symbol) const {
    Descent descent = begin_descent(range, symbol);
    while (descent.levels > 0) descend(descent);
    return descent.range;
  }

  // Computes sorted_range for four symbols and for up to kMostLanes nonempty ranges. All ranges go
  // through the root first, so that the prefetches for the lower levels also overlap.
  void sorted_ranges(std::span<const Range> ranges, const std::array<uint64_t, 4>& symbols,
                     std::array<Range, 4>* out) const {
    std::array<uint32_t, 4> codes;
    std::ranges::transform(symbols, codes.begin(), [&](uint64_t one) { return codes_[one]; });
    in_turn(
        ranges.size(), kLinePace, [&](size_t at) { prefetch(ranges[at]); },
        [&](size_t at) {
          const Bases from = follow_all(ranges[at].begin);
          const Bases to = follow_all(ranges[at].end);
          for (size_t one = 0; one < 4; ++one)
            out[at][one] = {position(from[codes[one] % Line::kArity]),
                            position(to[codes[one] % Line::kArity])};
        });
    for (size_t one = 0; one < 4; ++one) {
      if (codes[one] >= kRare || codes[one] == 0) {
        for (size_t at = 0; at < ranges.size(); ++at)
          out[at][one] = sorted_range(ranges[at], symbols[one]);
      } else if (levels_of(codes[one]) > 1) {
        descend_from_root(codes[one], {out, ranges.size()}, one);
      }
    }
  }

  // The position of the occurrence of `symbol` that has `index` before it, in a sequence of `size`
  // symbols; or `size` if there is none.
  uint64_t select(uint64_t symbol, uint64_t index, uint64_t size) const {
    Descent descent = begin_descent({0, size}, symbol);
    const uint32_t digits = descent.digits;
    const uint32_t levels = descent.levels;
    std::array<Range, 16> nodes;
    for (uint32_t level = 0; level < levels; ++level) {
      nodes[level] = descent.range;
      descend(descent);
    }
    if (index >= descent.range.size()) return size;
    uint64_t place = descent.range.begin + index;
    for (uint32_t level = levels; level-- > 0;)
      place =
          climb(nodes[level], (uint64_t{digits} >> level * Line::kDigitBits) % Line::kArity, place);
    return digits >= kRare ? exceptions_[place - exceptions_start_] : place;
  }

  // Calls visit(symbol, sorted_range(range, symbol)) for each symbol that occurs within `range`. It
  // goes down level by level, so that the misses of a level overlap, and ranks all the digits of a
  // node from the same two lines.
  template <class Visit>
  void for_each_sorted_range(Range range, Visit visit) const {
    struct Span {
      uint64_t begin;
      uint64_t end;
    };
    std::array<Span, Symbols::kAlphabet> nodes;
    size_t listed = 0;
    const auto reach = [&](Place begin, Place end) {
      if (at_leaf(begin)) return visit(symbol(begin), Range{position(begin), position(end)});
      prefetch({begin, end});
      if (listed < nodes.size()) nodes[listed++] = {begin, position(end)};
    };
    nodes[listed++] = {range.begin, range.end};
    for (size_t next = 0; next < listed; ++next) {
      const auto [begin, end] = nodes[next];
      std::array<Copies, 2> rooms;
      const Cursor from = readable(cursor(begin), rooms[0]);
      if (end - begin == 1) {
        const Place place = down(from);
        reach(place, place + 1);
        continue;
      }
      const Cursor to = readable(cursor(end), rooms[1]);
      uint64_t left = end - begin;
      for (uint64_t digit = 0; digit < Line::kArity && left > 0; ++digit) {
        const Place first = follow(digit, from);
        const Place last = follow(digit, to);
        if (first >= last) continue;
        left -= last - first;
        reach(first, last);
      }
      if (left > 0 && next == 0) {
        const Place first = exceptions_start_ + exceptions_before(begin).all;
        reach(first, first + left);
      }
    }
  }

  // A symbol's digits and their number, for prefetching ahead of a search. An exception has 0
  // levels.
  struct Code {
    uint64_t digits;
    uint64_t levels;
  };
  Code code(uint64_t symbol) const {
    const uint32_t code = codes_[symbol];
    return {code & low_bits(kCodeBits), code < kRare ? levels_of(code) : 0};
  }

  bool has_hints() const { return !hints_.empty(); }

  // Estimates where a step down by `digit` leads, without reading the line. It interpolates between
  // hints, which are ranks sampled every few lines. The hints are small enough to stay in cache.
  uint64_t estimate(uint64_t digit, uint64_t from) const {
    const uint64_t hint = from / kHintDigits;
    std::array<uint16_t, Line::kArity + 1> room;
    const uint16_t* const ranks = hints_.few(hint * Line::kArity + digit, room);
    const uint64_t base = base_of(hint * kHintLines >> superblock_shift_, digit);
    const uint64_t step = static_cast<uint16_t>(ranks[Line::kArity] - ranks[0]);
    return position(base) + static_cast<uint16_t>(ranks[0] - base) +
           step * (from - hint * kHintDigits) / kHintDigits;
  }

  // The line at an estimate, and the nearer of its neighbours.
  void prefetch_around(uint64_t estimate) const {
    const uint64_t index = (estimate + Line::kDigits / 2) / Line::kDigits;
    lines_.prefetch(index - 1);
    lines_.prefetch(index);
  }

  void fields(Fields& field) {
    field("codes", codes_);
    field("lines", lines_);
    field("superblock_shift", superblock_shift_);
    field("bases", bases_);
    field("hints", hints_);
    field("exceptions", exceptions_);
    field("exceptions_start", exceptions_start_);
    field.require(superblock_shift_ <= kMaxSuperblockShift, "superblock_shift");
  }

 private:
  friend class WaveletBuilder<Line>;

  static constexpr unsigned kTagShift = kPlaceBits;
  // The fields of a code, from the lowest bit: its digits, the number of digits, and a flag for an
  // exception.
  static constexpr unsigned kCodeBits = 24;
  static constexpr uint32_t kRare = uint32_t{1} << 28;
  static constexpr unsigned kMaxSuperblockShift = bits_for(kFlag / Line::kDigits) - 1;
  static constexpr uint64_t kHintLines = 2 * Line::kArity;
  static constexpr uint64_t kHintDigits = kHintLines * Line::kDigits;

  struct Exceptions {
    uint64_t all;
    uint64_t from_middle;  // `all`, less those before the middle of the line
    bool here;             // whether the position itself is one
  };

  static uint32_t levels_of(uint32_t code) { return code >> kCodeBits & 15; }

  struct Copies {
    Line line;
    Bases bases;
  };

  Cursor readable(const Cursor& from, Copies& room) const {
    if (from.line != nullptr) [[likely]]
      return from;
    const uint64_t index = position(from.place) / Line::kDigits;
    return {from.place, &lines_.at(index, room.line),
            &bases_.at(index >> superblock_shift_, room.bases), from.offset};
  }

  void prefetch_line(uint64_t index) const {
    lines_.prefetch(index);
    bases_.prefetch(index >> superblock_shift_);
  }

  Place base_of(uint64_t superblock, uint64_t digit) const {
    Bases room;
    return bases_.at(superblock, room)[digit];
  }

  // Takes the first `size` lanes down to their leaves. Lane i ends in out[lanes.numbers[i]].
  template <bool kHasCodes, class LaneArrays>
  void descend_all(LaneArrays& lanes, size_t size, Place* out) const;

  // The same for a guarded tree, in which a level's reads from the disk overlap.
  template <bool kHasCodes, class LaneArrays>
  void descend_guarded(LaneArrays& lanes, size_t size, Place* out) const;

  Place follow(uint64_t digit, Place from) const {
    Copies room;
    return follow(digit, readable(cursor(from), room));
  }

  // The cursor must be readable.
  Place follow(uint64_t digit, const Cursor& from) const {
    const uint64_t counter = counter_of(*from.line, digit);
    const Place next = (*from.bases)[digit] + counter +
                       from.line->from_middle(DigitMasks<Line::kDigitBits>::of(digit),
                                              line_offset<Line>(from.offset));
    if (counter >= kFlag) [[unlikely]] {
      return next - kFlag - exceptions_before(position(from.place)).from_middle;
    }
    return next;
  }

  [[gnu::always_inline]] Bases follow_all(Place place) const {
    Copies room;
    const Cursor from = readable(cursor(place), room);
    Bases next;
    if constexpr (Line::kArity == 4) {
      next = from.line->all_from_middle(line_offset<Line>(from.offset));
      uint64_t flags = 0;
      for (uint64_t digit = 0; digit < Line::kArity; ++digit) {
        flags |= counter_of(*from.line, digit);
        next[digit] += (*from.bases)[digit] + counter_of(*from.line, digit);
      }
      if (flags < kFlag) [[likely]]
        return next;
    }
    for (uint64_t digit = 0; digit < Line::kArity; ++digit) next[digit] = follow(digit, from);
    return next;
  }

  // Takes entry `which` of up to kMostLanes lanes through the levels of a code after its first.
  void descend_from_root(uint32_t code, std::span<std::array<Range, 4>> lanes, size_t which) const {
    Lanes<uint16_t> going;
    size_t size = 0;
    for (size_t at = 0; at < lanes.size(); ++at) {
      going[size] = static_cast<uint16_t>(at);
      size += lanes[at][which].empty() ? 0 : 1;
    }
    in_turn(
        size, kLinePace, [&](size_t at) { prefetch(lanes[going[at]][which]); },
        [&](size_t at) {
          Descent descent = {lanes[going[at]][which], code >> Line::kDigitBits,
                             levels_of(code) - 1};
          while (descent.levels > 0) descend(descent);
          lanes[going[at]][which] = descent.range;
        });
  }

  // The place in a node from which `digit` leads to `target`.
  uint64_t climb(Range node, uint64_t digit, uint64_t target) const {
    const auto last_where = [](Range range, auto is_true) {
      return partition_index(range.begin + 1, Range{range.begin + 1, range.end}.size(), is_true) -
             1;
    };
    const Range all = {node.begin / Line::kDigits, divide_up(node.end, Line::kDigits)};
    const uint64_t block =
        last_where({all.begin >> superblock_shift_, ((all.end - 1) >> superblock_shift_) + 1},
                   [&](uint64_t at) { return position(base_of(at, digit)) <= target; });
    Range lines = overlap(all, {block << superblock_shift_, (block + 1) << superblock_shift_});
    const uint64_t base = position(base_of(block, digit));
    if (has_hints()) {
      const uint64_t hint = last_where(
          {lines.begin / kHintLines, divide_up(lines.end, kHintLines)}, [&](uint64_t at) {
            return static_cast<uint16_t>(hints_[at * Line::kArity + digit] - base) <= target - base;
          });
      lines = overlap(lines, {hint * kHintLines, (hint + 1) * kHintLines});
      for (uint64_t line = lines.begin; line < lines.end; ++line) lines_.prefetch(line);
    }
    // A counter stands for the middle of its line.
    const uint64_t line = partition_index(lines.begin, lines.size(), [&](uint64_t at) {
      Line room;
      return counter_of(lines_.at(at, room), digit) % kFlag <= target - base;
    });
    const uint64_t middle = line * Line::kDigits + Line::kDigits / 2;
    return last_where(overlap(node, {middle - std::min(middle, Line::kDigits), middle}),
                      [&](uint64_t at) { return position(follow(digit, at)) <= target; });
  }

  // The counters exclude exceptions. The position of the line's middle, minus the sum of its ranks,
  // is therefore the number of exceptions before the middle. The list is scanned from there.
  Exceptions exceptions_before(uint64_t position) const {
    const uint64_t index = position / Line::kDigits;
    uint64_t before_middle = index * Line::kDigits + Line::kDigits / 2;
    Copies room;
    const Cursor here = readable(cursor(position), room);
    const Bases first = bases_[0];
    for (uint64_t digit = 0; digit < Line::kArity; ++digit)
      before_middle -= (*here.bases)[digit] - first[digit] + counter_of(*here.line, digit) % kFlag;
    const uint64_t size = exceptions_.size();
    uint64_t all = std::min(before_middle, size);
    const uint64_t least = all - std::min(all, Line::kDigits);
    const uint64_t most = std::min(size, all + Line::kDigits);
    while (all > least && exceptions_[all - 1] >= position) --all;
    while (all < most && exceptions_[all] < position) ++all;
    return {all, all - before_middle, all < size && exceptions_[all] == position};
  }

  Array<uint32_t> codes_;
  Array<Line> lines_;
  uint64_t superblock_shift_ = 0;  // log2 of the lines per superblock
  Array<Bases> bases_;
  Array<uint16_t> hints_;  // for each kHintLines lines and each digit, the next place modulo 2^16
  Packed exceptions_;
  uint64_t exceptions_start_ = 0;  // of their subtree's root
  CpuLevel cpu_ = chosen_cpu_level();
};

}  // namespace calzone
