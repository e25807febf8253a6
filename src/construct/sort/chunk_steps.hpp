// The steps that induce from one chunk of rows. Each is a short loop over the whole chunk, so the
// reads of the text overlap and the arithmetic runs on vectors.
#pragma once

#include <array>

#include "src/base/ahead.hpp"
#include "src/base/listing.hpp"
#include "src/base/wide.hpp"
#include "src/construct/sort/entries.hpp"

namespace calzone {

// Each thread needs its own.
template <class Entry>
class alignas(kCacheLine) ChunkSteps {
  using Number = NativeEntry<Entry>;

 public:
  ChunkSteps(size_t most_rows, CpuLevel cpu)
      : cpu_(cpu),
        active_(most_rows + kSlack),
        places_(most_rows + kSlack),
        addresses_(most_rows + kSlack),
        pairs_(most_rows + kSlack),
        entries_(most_rows + kSlack),
        bytes_(most_rows + kSlack) {}

  // Rewrites the rows, and lists the entries that they induce.
  template <class Rule>
  void induce(Rule rule, std::span<Entry> rows) {
#ifdef __x86_64__
    if constexpr (kHasWideSteps) {
      if (cpu_ >= CpuLevel::kAvx512) return induce_wide(rule, rows);
    }
#endif
    with_cpu(cpu_, [this, rule, rows] {
      uint16_t* const active = active_.data();
      Number* const places = places_.data();
      const size_t size =
          list_where(rows.size(), active, [&](size_t row) { return rule.is_active(rows[row]); });
      for (size_t at = 0; at < size; ++at) places[at] = rule.place_in(rows[active[at]]);
      take_listed(rule, size);
      for (size_t at = 0; at < size; ++at) rows[active[at]] = static_cast<Entry>(places[at]);
    });
  }

  // The bucket of each listed entry.
  std::span<const uint8_t> buckets() const { return bytes_.span().first(size_); }

  // Writes the listed entries to their buckets, in scan order, and advances the places.
  template <bool kUp>
  void deal(Entry* out, std::array<uint64_t, 256>& places) const {
#ifdef __x86_64__
    if constexpr (kHasWideSteps) {
      if (cpu_ >= CpuLevel::kAvx512) return deal_wide<kUp>(out, places.data());
    }
#endif
    const uint8_t* const bytes = bytes_.data();
    const Number* const entries = entries_.data();
    for (size_t step = 0, size = size_; step < size; ++step) {
      const size_t at = kUp ? step : size - 1 - step;
      put<kUp>(out, places[bytes[at]], entries[at]);
    }
  }

  template <bool kUp>
  static void put(Entry* out, uint64_t& place, Number entry) {
    Entry* const row = out + (kUp ? place++ : --place);
    *row = static_cast<Entry>(entry);
    prefetch(kUp ? row + 64 : row - 64);
  }

 private:
  static constexpr bool kHasWideSteps = sizeof(Entry) == sizeof(uint32_t);
  static constexpr size_t kSlack = 64;

  // Replaces the first `size` places by what their rows are left with.
  template <class Rule>
  [[gnu::always_inline]] void take_listed(Rule rule, size_t size) {
    Number* __restrict const places = places_.data();
    uintptr_t* __restrict const addresses = addresses_.data();
    uint16_t* __restrict const pairs = pairs_.data();
    Number* __restrict const entries = entries_.data();
    uint8_t* __restrict const bytes = bytes_.data();
    // Only one byte precedes position 1.
    const std::array<uint8_t, 2> first_pair = {0, rule.text[0]};
    const auto first_address = reinterpret_cast<uintptr_t>(first_pair.data());
    for (size_t at = 0; at < size; ++at)
      addresses[at] = pick(places[at] == 1, first_address, rule.address(places[at]) - 2);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): compilers choose integers in vectors
    const auto pair_at = [&](size_t at) { return reinterpret_cast<const uint8_t*>(addresses[at]); };
    // A pair may lie in two lines.
    const auto fetch = [&](size_t at) {
      const uint8_t* const pair = pair_at(at);
      prefetch(pair);
      prefetch(pair + 1);
    };
    const auto read = [&](size_t at) { pairs[at] = load_unaligned<uint16_t>(pair_at(at)); };
    // With copies, most pairs are in cache, and it takes many to cover the wait for one that is
    // not.
    rule.copies == nullptr ? for_each_ahead(size, fetch, read)
                           : for_each_ahead<512, 4>(size, fetch, read);
    for (size_t at = 0; at < size; ++at) {
      const Number byte = pairs[at] >> 8;
      entries[at] = rule.entry_for(places[at] - 1, byte, pairs[at] & UINT8_MAX);
      places[at] = rule.left(places[at], byte);
      bytes[at] = static_cast<uint8_t>(byte);
    }
    size_t induced = size;
    if (Rule::kFlag == 0) {
      induced = 0;
      for (size_t at = 0; at < size; ++at) {
        entries[induced] = entries[at];
        bytes[induced] = bytes[at];
        induced += rule.induces(bytes[at]) ? 1 : 0;
      }
    }
    size_ = induced;
  }

#ifdef __x86_64__
  static constexpr size_t kLanes = 16;

  static __mmask16 first_lanes(size_t count) {
    return static_cast<__mmask16>(low_bits(std::min(count, kLanes)));
  }

  // `active_` has a mask for each vector.
  template <class Rule>
  [[CALZONE_WIDE, CALZONE_INLINE_ALL]] void induce_wide(Rule rule, std::span<Entry> rows) {
    using Lanes [[gnu::vector_size(64)]] = uint32_t;
    uint16_t* const active = active_.data();
    Number* const places = places_.data();
    size_t size = 0;
    for (size_t row = 0; row < rows.size(); row += kLanes) {
      prefetch(Rule::kUp ? &rows[row] + rows.size() : &rows[row] - rows.size());
      const auto some = reinterpret_cast<Lanes>(
          _mm512_maskz_loadu_epi32(first_lanes(rows.size() - row), &rows[row]));
      const Lanes own = Rule::kUp ? some : some - Rule::kFlag;
      const auto holds = Rule::kFlag != 0 ? own - 1 < Rule::kFlag - 1
                                          : (some != 0) & (some - rule.rows > UINT8_MAX);
      const __mmask16 mask = _mm512_cmplt_epi32_mask(reinterpret_cast<__m512i>(holds), __m512i{});
      _mm512_storeu_si512(places + size,
                          _mm512_maskz_compress_epi32(mask, reinterpret_cast<__m512i>(own)));
      active[row / kLanes] = mask;
      size += ones(mask);
    }
    take_listed(rule, size);
    for (size_t row = 0, at = 0; row < rows.size(); row += kLanes) {
      const __mmask16 mask = active[row / kLanes];
      _mm512_mask_storeu_epi32(&rows[row], mask,
                               _mm512_maskz_expand_epi32(mask, _mm512_loadu_si512(places + at)));
      at += ones(mask);
    }
  }

  // Neighbouring rows mostly induce into a few buckets. This takes 64 entries, and moves those of
  // one bucket at a time for as long as that finds several.
  template <bool kUp>
  [[CALZONE_WIDE, CALZONE_INLINE_ALL]] void deal_wide(Entry* out, uint64_t* places) const {
    for (size_t step = 0, groups = divide_up(size_, 64); step < groups; ++step) {
      const size_t first = 64 * (kUp ? step : groups - 1 - step);
      const uint8_t* const bytes = bytes_.data() + first;
      const Number* const entries = entries_.data() + first;
      const __m512i buckets = _mm512_loadu_si512(bytes);
      uint64_t rest = _bzhi_u64(UINT64_MAX, std::min<size_t>(size_ - first, 64));
      for (unsigned tries = 2; rest != 0 && tries > 0;) {
        const uint8_t byte = bytes[lowest_one(rest)];
        const uint64_t same =
            rest & _mm512_cmpeq_epi8_mask(buckets, _mm512_set1_epi8(static_cast<char>(byte)));
        rest ^= same;
        tries -= ones(same) < 4 ? 1 : 0;
        Entry* row = out + places[byte] - (kUp ? 0 : ones(same));
        places[byte] = row - out + (kUp ? ones(same) : 0);
        for (size_t lane = 0; lane < 64; lane += kLanes) {
          const auto mask = static_cast<__mmask16>(same >> lane);
          _mm512_mask_storeu_epi32(
              row, static_cast<__mmask16>(low_bits(ones(mask))),
              _mm512_maskz_compress_epi32(mask, _mm512_loadu_si512(entries + lane)));
          prefetch(kUp ? row + 128 : row - 128);
          row += ones(mask);
        }
      }
      while (rest != 0) {
        const unsigned at = kUp ? lowest_one(rest) : bits_for(rest) - 1;
        rest ^= uint64_t{1} << at;
        put<kUp>(out, places[bytes[at]], entries[at]);
      }
    }
  }
#endif

  CpuLevel cpu_;
  Buffer<uint16_t> active_;  // the rows to read the text for
  Buffer<Number> places_;
  Buffer<uintptr_t> addresses_;
  Buffer<uint16_t> pairs_;  // the two bytes before each place
  Buffer<Number> entries_;
  Buffer<uint8_t> bytes_;
  size_t size_ = 0;  // of those two
};

}  // namespace calzone
