#include "src/construct/sort/item_sort.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "src/base/bits.hpp"
#include "src/base/wide.hpp"

namespace calzone {
namespace {

using Items = std::span<uint64_t>;

// Each kind of steps has these members.
struct ScalarSteps {
  static constexpr size_t kFew = 12;

  // Sorts up to kFew items.
  static void sort_few(Items items) {
    for (size_t end = 1; end < items.size(); ++end) {
      uint64_t greater = UINT64_MAX;
      const uint64_t added = items[end];
      for (size_t at = end; at > 0; --at) {
        const uint64_t before = items[at - 1];
        items[at] = std::min(greater, std::max(before, added));
        greater = before;
      }
      items[0] = std::min(greater, added);
    }
  }

  // Moves the items up to `bound` to the front, and returns their number.
  static size_t partition(Items items, uint64_t bound, Items /*scratch*/) {
    size_t low = 0;
#pragma GCC unroll 4
    for (uint64_t& place : items) {
      const uint64_t item = place;
      place = items[low];
      items[low] = item;
      low += item <= bound ? 1 : 0;
    }
    return low;
  }
};

#ifdef __x86_64__
struct WideSteps {
  static constexpr size_t kLanes = 8;
  static constexpr size_t kFew = 64;
  static constexpr __mmask8 kAll = 0xFF;

  [[CALZONE_WIDE]] static void sort_few(Items items) {
    if (items.size() <= 8) return sort_vectors<1>(items);
    if (items.size() <= 16) return sort_vectors<2>(items);
    return items.size() <= 32 ? sort_vectors<4>(items) : sort_vectors<8>(items);
  }

  [[CALZONE_WIDE]] static size_t partition(Items items, uint64_t bound, Items scratch) {
    if (items.size() + kLanes > scratch.size())
      return ScalarSteps::partition(items, bound, scratch);
    const __m512i bounds = _mm512_set1_epi64(static_cast<int64_t>(bound));
    uint64_t* low = items.data();
    uint64_t* high = scratch.data();
    size_t at = 0;
    for (; at + kLanes < items.size(); at += kLanes) {
      const __m512i some = _mm512_loadu_si512(&items[at]);
      const __mmask8 lows = _mm512_cmple_epu64_mask(some, bounds);
      _mm512_storeu_si512(low, _mm512_maskz_compress_epi64(lows, some));
      _mm512_storeu_si512(high, _mm512_maskz_compress_epi64(~lows, some));
      low += ones(lows);
      high += kLanes - ones(lows);
    }
    const auto rest = static_cast<__mmask8>(low_bits(items.size() - at));
    const __m512i some = _mm512_maskz_loadu_epi64(rest, &items[at]);
    const __mmask8 lows = _mm512_mask_cmple_epu64_mask(rest, some, bounds);
    _mm512_mask_storeu_epi64(low, rest, _mm512_maskz_compress_epi64(lows, some));
    _mm512_storeu_si512(high, _mm512_maskz_compress_epi64(~lows, some));
    const size_t size = low - items.data() + ones(lows);
    std::memcpy(items.data() + size, scratch.data(), (items.size() - size) * sizeof(uint64_t));
    return size;
  }

 private:
  [[CALZONE_WIDE]] static __m512i lanes_xor(__m512i items, int64_t bits) {
    return _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7) ^ bits, items);
  }

  // Orders each pair of lanes whose numbers differ in `bits`.
  [[CALZONE_WIDE]] static __m512i order_lanes(__m512i items, int64_t bits) {
    const __m512i others = lanes_xor(items, bits);
    const __mmask8 upper = bits >= 4 ? 0xF0 : bits >= 2 ? 0xCC : 0xAA;
    return _mm512_mask_max_epu64(_mm512_maskz_min_epu64(kAll, items, others), upper, items, others);
  }

  // Batcher's bitonic network.
  template <size_t kCount>
  [[CALZONE_WIDE]] static void sort_vectors(Items items) {
    const uint64_t present = _bzhi_u64(UINT64_MAX, items.size());
    __m512i all[kCount];
#pragma GCC unroll 8
    for (size_t at = 0; at < kCount; ++at) {
      all[at] = _mm512_mask_loadu_epi64(_mm512_set1_epi64(-1),
                                        static_cast<__mmask8>(present >> kLanes * at),
                                        items.data() + kLanes * at);
      all[at] = order_lanes(order_lanes(order_lanes(all[at], 1), 3), 1);
      all[at] = order_lanes(order_lanes(order_lanes(all[at], 7), 2), 1);
    }
#pragma GCC unroll 3
    for (size_t half = 1; half < kCount; half *= 2) {
#pragma GCC unroll 3
      for (size_t step = half; step > 0; step /= 2) {
#pragma GCC unroll 8
        for (size_t at = 0; at < kCount; ++at) {
          if ((at & step) != 0) continue;
          __m512i& partner = all[step == half ? at ^ (2 * half - 1) : at + step];
          const __m512i other = step == half ? lanes_xor(partner, 7) : partner;
          partner = _mm512_maskz_max_epu64(kAll, all[at], other);
          if (step == half) partner = lanes_xor(partner, 7);
          all[at] = _mm512_maskz_min_epu64(kAll, all[at], other);
        }
      }
#pragma GCC unroll 8
      for (__m512i& one : all) one = order_lanes(order_lanes(order_lanes(one, 4), 2), 1);
    }
#pragma GCC unroll 8
    for (size_t at = 0; at < kCount; ++at)
      _mm512_mask_storeu_epi64(items.data() + kLanes * at,
                               static_cast<__mmask8>(present >> kLanes * at), all[at]);
  }
};
#endif

uint64_t median_of(uint64_t one, uint64_t two, uint64_t three) {
  return std::max(std::min(one, two), std::min(std::max(one, two), three));
}

uint64_t typical_item(Items items) {
  const size_t step = items.size() / 9;
  const auto around = [&](size_t at) {
    return median_of(items[at * step], items[(at + 3) * step], items[(at + 6) * step]);
  };
  return median_of(around(0), around(1), around(2));
}

// Its items lie between `least` and `most`. The ignored bits are set in both.
struct Unsorted {
  uint64_t* items;
  size_t size;
  uint64_t least;
  uint64_t most;
  unsigned tries;  // how many more pivots may be taken from the items
};

template <class Steps>
[[gnu::always_inline]] inline void sort_with(Items items, uint64_t ignored, Items scratch) {
  if (items.size() <= Steps::kFew) return Steps::sort_few(items);
  std::array<Unsorted, 64> waiting;
  size_t size = 0;
  Unsorted part = {items.data(), items.size(), ignored, UINT64_MAX, 2 * bits_for(items.size())};
  while (true) {
    const Items own(part.items, part.size);
    if (part.size <= Steps::kFew || part.least == part.most) {
      if (part.least != part.most && part.size > 1) Steps::sort_few(own);
      if (size == 0) return;
      part = waiting[--size];
      continue;
    }
    uint64_t bound =
        (part.tries > 0 ? typical_item(own) : part.least + (part.most - part.least) / 2) | ignored;
    // This sets apart the copies of the greatest key.
    if (bound == part.most) bound -= ignored + 1;
    const size_t low = Steps::partition(own, bound, scratch);
    const unsigned tries = std::max(part.tries, 1U) - 1;
    Unsorted other = {part.items + low, part.size - low, bound + ignored + 1, part.most, tries};
    part = {part.items, low, part.least, bound, tries};
    if (part.size > other.size) std::swap(part, other);
    waiting[size++] = other;
  }
}

void sort_scalar(Items items, uint64_t ignored, Items scratch) {
  sort_with<ScalarSteps>(items, ignored, scratch);
}

#ifdef __x86_64__
[[CALZONE_WIDE, CALZONE_INLINE_ALL]] void sort_wide(Items items, uint64_t ignored, Items scratch) {
  sort_with<WideSteps>(items, ignored, scratch);
}
#endif

}  // namespace

ItemSort::ItemSort([[maybe_unused]] size_t usual_size, [[maybe_unused]] CpuLevel cpu)
    : sort_(sort_scalar) {
#ifdef __x86_64__
  if (cpu < CpuLevel::kAvx512) return;
  sort_ = sort_wide;
  scratch_ = Buffer<uint64_t>(usual_size + WideSteps::kLanes);
#endif
}

}  // namespace calzone
