// Takes many lanes down one level of a WaveletTree. Vector code finds each lane's cache line, reads
// its digit and counts the matches. Scalar code then adds each lane's counter and base, which is
// faster than a vector gather.
#include "src/base/error.hpp"
#include "src/base/highway.hpp"
#include "src/base/lanes.hpp"
#include "src/succinct/wavelet_tree.hpp"

#ifndef CALZONE_WAVELET_LANES
#define CALZONE_WAVELET_LANES
namespace calzone {

struct WaveletLanes {
  // The number of lanes in the widest vector. Lanes past the last are computed too, so they must
  // contain a valid place.
  static constexpr size_t kWidest = 8;
  using Words = std::array<uint64_t, kWaveletLanes + kWidest>;

  alignas(kCacheLine) Words places;
  alignas(kCacheLine) Words codes;  // if any: the digits to follow, the next lowest
  // Byte offsets into the array of lines and the array of bases. At first they point to the half
  // line and to the superblock's bases. After counting, they point to the digit's counter and base.
  alignas(kCacheLine) Words in_lines;
  alignas(kCacheLine) Words in_bases;
  alignas(kCacheLine) Words counts;  // from the middle of the line: first digits, and then matches
  Lanes<uint16_t, kWaveletLanes> numbers;  // each lane's place in the results

  // The lanes that have met the host digit in a line with exceptions. They leave the arrays above.
  struct Flagged {
    uint64_t place;
    uint32_t code;
    uint16_t number;
  };
  Lanes<Flagged, kWaveletLanes> flagged;
  size_t flags;
};

struct WaveletLevel {
  const uint8_t* lines;
  uint64_t last_line;
  const uint8_t* bases;
  uint64_t superblock_shift;
  uint64_t* results;

  [[gnu::always_inline]] void fetch(const WaveletLanes& lanes, size_t at) const {
    prefetch(lines + lanes.in_lines[at]);
    prefetch(bases + lanes.in_bases[at]);
  }

  // Adds a lane's counter and base to its count. If the result is not a leaf, the lane moves to
  // index `kept`, and `kept` is incremented.
  template <class Line, bool kHasCodes>
  [[gnu::always_inline]] void finish(WaveletLanes& lanes, size_t at, size_t& kept) const {
    const uint64_t code = kHasCodes ? lanes.codes[at] : 0;
    const uint64_t counter = load_unaligned<uint16_t>(lines + lanes.in_lines[at]);
    const uint64_t next =
        load_unaligned<uint64_t>(bases + lanes.in_bases[at]) + counter + lanes.counts[at];
    const uint16_t number = lanes.numbers[at];
    if (counter >= WaveletTree<Line>::kFlag) [[unlikely]] {
      lanes.flagged[lanes.flags++] = {lanes.places[at], static_cast<uint32_t>(code), number};
      return;
    }
    results[lanes.numbers[kept] = number] = lanes.places[kept] = next;
    if (kHasCodes) lanes.codes[kept] = code >> Line::kDigitBits;
    kept += WaveletTree<Line>::at_leaf(next) ? 0 : 1;
  }
};

}  // namespace calzone
#endif

#define HWY_TARGET_INCLUDE "src/succinct/wavelet_steps.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace calzone::HWY_NAMESPACE {

#if CALZONE_HAS_VECTORS
namespace hn = hwy::HWY_NAMESPACE;
using WordTag = hn::CappedTag<uint64_t, WaveletLanes::kWidest>;
using WordVector = hn::Vec<WordTag>;

HWY_INLINE WordVector words_of(uint64_t value) { return hn::Set(WordTag(), value); }

// All ones in the lanes that are negative.
HWY_INLINE WordVector sign_of(WordVector value) {
  return hn::BitCast(WordTag(),
                     hn::BroadcastSignBit(hn::BitCast(hn::RebindToSigned<WordTag>(), value)));
}

HWY_INLINE WordVector choose(WordVector condition, WordVector one, WordVector other) {
  return hn::IfVecThenElse(condition, one, other);
}

template <class Line>
HWY_INLINE WordVector line_at(WordVector positions) {
  if constexpr (Line::kDigits == 128) {
    return hn::ShiftRight<7>(positions);
  } else {
    // No processor level multiplies 64-bit integers quickly, so this divides with doubles. Adding
    // 2^52 to a smaller integer puts it in the low bits of the double. Also, floor(x / 7) is the
    // integer nearest to (x - 3) / 7.
    static_assert(Line::kDigits == 7 << 5);
    constexpr double kLow = 0x1p52;
    constexpr double kMiddle = 0x1.8p52;
    const hn::Rebind<double, WordTag> reals;
    const auto shifted =
        hn::BitCast(reals, hn::ShiftRight<5>(positions) | words_of(std::bit_cast<uint64_t>(kLow)));
    const auto rounded = hn::MulAdd(shifted - hn::Set(reals, kLow + 3), hn::Set(reals, 1.0 / 7),
                                    hn::Set(reals, kMiddle));
    return hn::BitCast(WordTag(), rounded) - words_of(std::bit_cast<uint64_t>(kMiddle));
  }
}

template <class Line>
HWY_INLINE void find_lines(const WaveletLevel& level, WaveletLanes& lanes, size_t at) {
  const WordTag tag;
  const WordVector positions = hn::Load(tag, &lanes.places[at]);
  const WordVector line = line_at<Line>(positions);
  const WordVector start = Line::kDigits == 128 ? hn::ShiftLeft<7>(line)
                                                : hn::ShiftLeft<8>(line) - hn::ShiftLeft<5>(line);
  const WordVector digits = positions - start - words_of(Line::kDigits / 2);
  const WordVector last = words_of(level.last_line);
  const WordVector half =
      choose(sign_of(digits), words_of(Line::plane_at(0, 0)), words_of(Line::plane_at(1, 0)));
  const WordVector clamped = choose(sign_of(last - line), last, line);
  const WordVector superblock =
      hn::ShiftRightSame(clamped, static_cast<int>(level.superblock_shift));
  hn::Store(hn::ShiftLeft<6>(clamped) + half, tag, &lanes.in_lines[at]);
  hn::Store(hn::ShiftLeft<3 + Line::kDigitBits>(superblock), tag, &lanes.in_bases[at]);
  hn::Store(digits, tag, &lanes.counts[at]);
}

// Two words from each second offset.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_pairs(Tag tag, const uint8_t* bytes, const uint64_t* offsets) {
  if constexpr (hn::MaxLanes(Tag()) == 2) {
    return hn::BitCast(tag, hn::LoadU(hn::Repartition<uint8_t, Tag>(), bytes + offsets[0]));
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, load_pairs(half, bytes, offsets + hn::MaxLanes(half)),
                       load_pairs(half, bytes, offsets));
  }
}

// The word at each lane's offset, and the word after it.
struct WordPair {
  WordVector first;
  WordVector second;
};

HWY_INLINE WordPair load_words(const uint8_t* bytes, const uint64_t* offsets) {
  const WordTag tag;
  const WordVector even = load_pairs(tag, bytes, offsets);
  const WordVector odd = load_pairs(tag, bytes, offsets + 1);
  return {hn::InterleaveLower(tag, even, odd), hn::InterleaveUpper(tag, even, odd)};
}

// The vector form of LineOffset, and of a line's `at` and `from_middle`.
template <class Line, bool kHasCodes>
HWY_INLINE void count_digits(const WaveletLevel& level, WaveletLanes& lanes, size_t at) {
  constexpr bool kIsQuad = Line::kArity == 4;
  const WordTag tag;
  const WordVector signed_digits = hn::Load(tag, &lanes.counts[at]);
  const WordVector left = sign_of(signed_digits);
  const WordVector bit = signed_digits ^ left;
  const WordVector between = bit - left;
  const WordVector is_first_word = sign_of(bit - words_of(64));

  const WordPair low = load_words(level.lines, &lanes.in_lines[at]);
  const WordPair high = load_words(level.lines + (kIsQuad ? 16 : 8), &lanes.in_lines[at]);
  WordVector digit = hn::Zero(tag);
  // Returns all ones in the lanes whose digit has this bit.
  const auto spread = [&](int plane, WordVector word) HWY_ATTR {
    const WordVector one = (kHasCodes ? hn::ShiftRightSame(hn::Load(tag, &lanes.codes[at]), plane)
                                      : word >> (bit & words_of(63))) &
                           words_of(1);
    digit |= hn::ShiftLeftSame(one, plane);
    return hn::Zero(tag) - one;
  };
  const WordVector is_short = sign_of(between - words_of(64));
  const WordVector beyond = words_of(UINT64_MAX) << (between & words_of(63));
  WordVector matches;
  if constexpr (kIsQuad) {
    const WordVector bit0 = spread(0, choose(is_first_word, low.first, low.second));
    const WordVector bit1 = spread(1, choose(is_first_word, high.first, high.second));
    matches = hn::PopulationCount(
                  hn::Not((low.first ^ bit0) | (high.first ^ bit1) | (beyond & is_short))) +
              hn::PopulationCount(
                  hn::Not((low.second ^ bit0) | (high.second ^ bit1) | beyond | is_short));
  } else {
    const WordVector differs =
        (low.first ^ spread(0, low.first)) | (low.second ^ spread(1, low.second));
    matches = hn::PopulationCount(
        hn::Not(differs | (high.second ^ spread(2, high.second)) | (beyond & is_short)));
  }
  hn::Store((matches ^ left) - left, tag, &lanes.counts[at]);
  const WordVector line =
      hn::AndNot(words_of(sizeof(Line) - 1), hn::Load(tag, &lanes.in_lines[at]));
  hn::Store(line + hn::ShiftLeft<(kIsQuad ? 4 : 1)>(digit) + words_of(Line::counter_at(0)), tag,
            &lanes.in_lines[at]);
  hn::Store(hn::Load(tag, &lanes.in_bases[at]) + hn::ShiftLeft<3>(digit), tag, &lanes.in_bases[at]);
}

template <class Line, bool kHasCodes>
size_t take_level_of(WaveletLevel level, WaveletLanes& lanes, size_t size) {
  constexpr size_t kWidth = hn::MaxLanes(WordTag());
  constexpr size_t kBurst = WaveletLanes::kWidest;
  // Processors with wider vectors also keep more cache misses in flight.
  constexpr size_t kAhead = 12 * kWidth;
  static_assert(kAhead % kBurst == 0);
  size_t kept = 0;
  // Each stage works some lanes behind the one before, so that the memory is never idle.
  for (size_t first = 0; first < size + kAhead + kBurst; first += kBurst) {
    if (first < size) {
      for (size_t at = 0; at < kBurst; at += kWidth) find_lines<Line>(level, lanes, first + at);
      for (size_t at = 0; at < kBurst; ++at) level.fetch(lanes, first + at);
    }
    if (first - kAhead < size) {
      for (size_t at = 0; at < kBurst; at += kWidth)
        count_digits<Line, kHasCodes>(level, lanes, first - kAhead + at);
    }
    if (const size_t last = first - kAhead - kBurst; last < size) {
      for (size_t at = last; at < last + kBurst; ++at) {
        if (at < size) level.finish<Line, kHasCodes>(lanes, at, kept);
      }
    }
  }
  return kept;
}
#else
template <class Line, bool kHasCodes>
size_t take_level_of(WaveletLevel level, WaveletLanes& lanes, size_t size) {
  const auto fetch = [&](size_t at) {
    const uint64_t line = std::min(lanes.places[at] / Line::kDigits, level.last_line);
    lanes.in_lines[at] = line * sizeof(Line);
    lanes.in_bases[at] = (line >> level.superblock_shift) * Line::kArity * sizeof(uint64_t);
    level.fetch(lanes, at);
  };
  size_t kept = 0;
  in_turn(size, kLinePace, fetch, [&](size_t at) {
    const auto& line = *reinterpret_cast<const Line*>(level.lines + lanes.in_lines[at]);
    const LineOffset where = line_offset<Line>(lanes.places[at] % Line::kDigits);
    const auto digit =
        kHasCodes ? DigitMasks<Line::kDigitBits>::of(lanes.codes[at]) : line.at(where);
    lanes.counts[at] = line.from_middle(digit, where);
    lanes.in_lines[at] += Line::counter_at(digit.digit());
    lanes.in_bases[at] += digit.digit() * sizeof(uint64_t);
    level.finish<Line, kHasCodes>(lanes, at, kept);
  });
  return kept;
}
#endif

// Returns the number of lanes that continue, excluding the flagged lanes.
size_t take_level(const WaveletLevel& level, WaveletLanes& lanes, size_t size, bool is_quad,
                  bool has_codes) {
  const auto take = is_quad
                        ? has_codes ? take_level_of<QuadLine, true> : take_level_of<QuadLine, false>
                    : has_codes ? take_level_of<OctLine, true>
                                : take_level_of<OctLine, false>;
  return take(level, lanes, size);
}

}  // namespace calzone::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace calzone {

template <class Line>
template <bool kHasCodes, class LaneArrays>
void WaveletTree<Line>::descend_guarded(LaneArrays& lanes, size_t size, Place* out) const {
  for (unsigned depth = 0; size > 0; ++depth) {
    if (depth > kCodeBits) fail_damaged();
    size_t kept = 0;
    in_turn(
        size, kLinePace, [&](size_t at) { prefetch_line(lanes.places[at] / Line::kDigits); },
        [&](size_t at) {
          const Place place = lanes.places[at];
          const Place next =
              kHasCodes ? follow(lanes.codes[at] % Line::kArity, place) : down(cursor(place));
          out[lanes.numbers[kept] = lanes.numbers[at]] = lanes.places[kept] = next;
          if (kHasCodes) lanes.codes[kept] = lanes.codes[at] >> Line::kDigitBits;
          kept += at_leaf(next) ? 0 : 1;
        });
    size = kept;
  }
}

template <class Line>
template <bool kHasCodes, class LaneArrays>
void WaveletTree<Line>::descend_all(LaneArrays& lanes, size_t size, Place* out) const {
  if (lines_.is_guarded() || bases_.is_guarded())
    return with_cpu(cpu_, [&] { descend_guarded<kHasCodes>(lanes, size, out); });
  const auto take = CALZONE_VECTOR_VERSION(cpu_, take_level);
  const WaveletLevel level = {
      reinterpret_cast<const uint8_t*>(lines_.direct(0)), std::max<uint64_t>(lines_.size(), 1) - 1,
      reinterpret_cast<const uint8_t*>(bases_.direct(0)), superblock_shift_, out};
  if (level.last_line >> level.superblock_shift >= bases_.size()) fail_damaged();
  for (unsigned depth = 0; size > 0; ++depth) {
    if (depth > kCodeBits) fail_damaged();
    std::fill_n(&lanes.places[size], WaveletLanes::kWidest, 0);
    std::fill_n(&lanes.codes[size], WaveletLanes::kWidest, 0);
    lanes.flags = 0;
    size = take(level, lanes, size, Line::kArity == 4, kHasCodes);
    if (lanes.flags == 0) continue;
    with_cpu(cpu_, [&] {
      for (auto [place, code, number] : std::span(lanes.flagged).first(lanes.flags)) {
        const Place next = kHasCodes ? follow(code % Line::kArity, place) : down(cursor(place));
        out[lanes.numbers[size] = number] = lanes.places[size] = next;
        lanes.codes[size] = code >> Line::kDigitBits;
        size += at_leaf(next) ? 0 : 1;
      }
    });
  }
}

template <class Line>
void WaveletTree<Line>::down_all(std::span<Place> places) const {
  WaveletLanes lanes;
  for (size_t at = 0; at < places.size(); ++at) {
    lanes.places[at] = position(places[at]);
    lanes.numbers[at] = static_cast<uint16_t>(at);
  }
  descend_all<false>(lanes, places.size(), places.data());
}

template <class Line>
void WaveletTree<Line>::sort_ranges(std::span<Range> ranges, const uint8_t* bytes) const {
  constexpr size_t kAtOnce = kWaveletLanes / 2;
  for (size_t first = 0; first < ranges.size(); first += kAtOnce) {
    const std::span<Range> some = ranges.subspan(first, std::min(kAtOnce, ranges.size() - first));
    WaveletLanes lanes;
    Lanes<Place, kWaveletLanes> ends;
    size_t size = 0;
    for (size_t at = 0; at < some.size(); ++at) {
      const Descent descent = begin_descent(some[at], symbol_of(bytes[first + at]));
      for (const size_t side : {0, 1}) {
        ends[2 * at + side] = 0;
        lanes.places[size + side] = position(side == 0 ? descent.range.begin : descent.range.end);
        lanes.codes[size + side] = descent.digits;
        lanes.numbers[size + side] = static_cast<uint16_t>(2 * at + side);
      }
      size += descent.levels > 0 ? 2 : 0;
    }
    descend_all<true>(lanes, size, ends.data());
    for (size_t at = 0; at < some.size(); ++at)
      some[at] = {position(ends[2 * at]), position(ends[2 * at + 1])};
  }
}

template void WaveletTree<QuadLine>::down_all(std::span<Place>) const;
template void WaveletTree<OctLine>::down_all(std::span<Place>) const;
template void WaveletTree<QuadLine>::sort_ranges(std::span<Range>, const uint8_t*) const;
template void WaveletTree<OctLine>::sort_ranges(std::span<Range>, const uint8_t*) const;

}  // namespace calzone
#endif
