#include "src/succinct/dealing.hpp"

#include <algorithm>

#include "src/base/vectors.hpp"
#include "src/base/wide.hpp"

namespace calzone {
namespace {

constexpr size_t kMostDigits = 8;

#ifdef __x86_64__
constexpr size_t kShortLanes = 32;

__mmask32 first_shorts(size_t count) {
  return static_cast<__mmask32>(low_bits(std::min(count, kShortLanes)));
}

[[CALZONE_WIDE]] void write_digits_wide(std::span<const uint16_t> symbols,
                                        const DigitTable& digit_of, uint8_t* digits) {
  const uint8_t* const table = digit_of.data();
  const __m512i quarters[] = {_mm512_loadu_si512(table), _mm512_loadu_si512(table + 64),
                              _mm512_loadu_si512(table + 128), _mm512_loadu_si512(table + 192)};
  const __m512i last = _mm512_set1_epi16(digit_of.back());
  for (size_t at = 0; at < symbols.size(); at += kShortLanes) {
    const __mmask32 present = first_shorts(symbols.size() - at);
    const __m512i some = _mm512_maskz_loadu_epi16(present, &symbols[at]);
    const __m512i found =
        _mm512_mask_blend_epi16(_mm512_test_epi16_mask(some, _mm512_set1_epi16(128)),
                                _mm512_permutex2var_epi8(quarters[0], some, quarters[1]),
                                _mm512_permutex2var_epi8(quarters[2], some, quarters[3]));
    const __mmask32 are_last = _mm512_test_epi16_mask(some, _mm512_set1_epi16(256));
    _mm256_mask_storeu_epi8(digits + at, present,
                            _mm512_cvtepi16_epi8(_mm512_mask_blend_epi16(are_last, found, last)));
  }
}

[[CALZONE_WIDE]] void select_wide(std::span<const uint16_t> symbols, const uint8_t* digits,
                                  uint8_t digit, uint16_t* out) {
  const __m256i wanted = _mm256_set1_epi8(static_cast<char>(digit));
  const uint16_t* const from = symbols.data();
  for (size_t at = 0; at < symbols.size(); at += kShortLanes) {
    __mmask32 present = UINT32_MAX;
    if (at + kShortLanes > symbols.size()) [[unlikely]]
      present = first_shorts(symbols.size() - at);
    const __mmask32 chosen =
        _mm256_mask_cmpeq_epi8_mask(present, _mm256_maskz_loadu_epi8(present, digits + at), wanted);
    _mm512_mask_storeu_epi16(
        out, _bzhi_u32(UINT32_MAX, ones(chosen)),
        _mm512_maskz_compress_epi16(chosen, _mm512_maskz_loadu_epi16(present, from + at)));
    out += ones(chosen);
  }
}
#endif

}  // namespace

void write_digits_of(std::span<const uint16_t> symbols, const DigitTable& digit_of, uint8_t* digits,
                     [[maybe_unused]] CpuLevel cpu) {
#ifdef __x86_64__
  if (cpu >= CpuLevel::kAvx512) return write_digits_wide(symbols, digit_of, digits);
#endif
  std::ranges::transform(symbols, digits, [&](uint16_t symbol) { return digit_of[symbol]; });
}

void deal_by_digit(std::span<const uint16_t> symbols, const DigitTable& digit_of, uint8_t* digits,
                   std::span<uint16_t* const> lists, [[maybe_unused]] unsigned unneeded,
                   [[maybe_unused]] CpuLevel cpu) {
#ifdef __x86_64__
  if (cpu >= CpuLevel::kAvx512) {
    write_digits_wide(symbols, digit_of, digits);
    for (size_t digit = 0; digit < lists.size(); ++digit) {
      if ((unneeded >> digit & 1) == 0)
        select_wide(symbols, digits, static_cast<uint8_t>(digit), lists[digit]);
    }
    return;
  }
#endif
  std::array<uint16_t*, kMostDigits> next{};
  std::ranges::copy(lists, next.begin());
  const auto deal = [&](uint16_t symbol) {
    const uint8_t digit = digit_of[symbol];
    *digits++ = digit;
    *next[digit]++ = symbol;
  };
  constexpr size_t kRun = 16;
  for (; symbols.size() >= kRun; symbols = symbols.subspan(kRun)) {
    const uint16_t* const some = symbols.data();
    if (true_bytes((load_unaligned<Shorts>(some) != *some) |
                   (load_unaligned<Shorts>(some + 8) != *some)) != 0) {
      std::for_each_n(some, kRun, deal);
      continue;
    }
    const uint8_t digit = digit_of[*some];
    digits = std::fill_n(digits, kRun, digit);
    next[digit] = std::copy_n(some, kRun, next[digit]);
  }
  std::ranges::for_each(symbols, deal);
}

}  // namespace calzone
