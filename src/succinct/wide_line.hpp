// Rank and select within a line of a Bitmap, with AVX-512. A line is a count and seven words.
//
// They have no branch and about a third of the scalar code's instructions, so the processor
// overlaps the cache misses of more queries. Call them only at CpuLevel::kAvx512.
#pragma once

#include <algorithm>
#include <cstdint>

#include "src/base/vectors.hpp"
#include "src/base/wide.hpp"

namespace calzone {

struct WideLine {
  static constexpr __mmask8 kWords = 0xFE;

  // Returns the number of ones in the words before `offset`.
  [[CALZONE_WIDE]] static uint64_t rank(const uint64_t* line, uint64_t offset) {
    const __m512i kept = _mm512_subs_epu16(_mm512_set1_epi64(static_cast<int64_t>(offset)),
                                           _mm512_setr_epi64(0, 0, 64, 128, 192, 256, 320, 384));
    const __m512i dropped = _mm512_maskz_sllv_epi64(kWords, _mm512_set1_epi64(-1), kept);
    const __m512i counts = _mm512_popcnt_epi64(~dropped & _mm512_loadu_si512(line));
    return _mm_cvtsi128_si64(
        _mm_sad_epu8(_mm512_maskz_cvtepi64_epi8(kWords, counts), _mm_setzero_si128()));
  }

  // Returns the offset of the bit equal to kValue that has `rank` such bits before it. The result
  // is at least 448 if the line has too few.
  template <bool kValue>
  [[CALZONE_WIDE]] static uint64_t select(const uint64_t* line, uint64_t rank) {
    const __m512i bits = _mm512_loadu_si512(line);
    const __m128i counts =
        _mm512_maskz_cvtepi64_epi16(kWords, _mm512_popcnt_epi64(kValue ? bits : ~bits));
    const auto sums = reinterpret_cast<__m128i>(running_sums(reinterpret_cast<Shorts>(counts)));
    const __m128i wanted = _mm_set1_epi16(static_cast<int16_t>(std::min<uint64_t>(rank, 448)));
    const unsigned passed = ones(_mm_mask_cmple_epu16_mask(kWords, sums, wanted));
    const auto before = static_cast<uint16_t>(_mm_cvtsi128_si32(
        _mm_permutexvar_epi16(_mm_cvtsi32_si128(static_cast<int>(passed)), sums)));
    const uint64_t word = line[(passed + 1) % 8];
    return 64 * passed +
           _tzcnt_u64(_pdep_u64(uint64_t{1} << (rank - before) % 64, kValue ? word : ~word));
  }
};

}  // namespace calzone
