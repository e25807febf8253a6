#include "src/succinct/dynamic/planes.hpp"

#include "src/succinct/symbols.hpp"

namespace calzone {
namespace {

// Each of a byte's bits as a byte, the lowest first.
uint64_t bits_as_bytes(uint64_t byte) {
  const uint64_t spread = (byte & 0xFF) * 0x0101010101010101 & 0x8040201008040201;
  return (spread + 0x7F7F7F7F7F7F7F7F) >> 7 & 0x0101010101010101;
}

}  // namespace

void Planes::encode(const uint16_t* symbols, uint16_t* escaped) const {
  const Tier tier = tier_;
  std::array<uint8_t, Symbols::kAlphabet> codes{};
  codes.fill(static_cast<uint8_t>(tier.escape()));
  for (unsigned code = 0; code < tier.escape(); ++code)
    codes[tier.letters[code]] = static_cast<uint8_t>(code);
  uint64_t* plane_word = words_;
  for (uint64_t first = 0; first < tier.size; first += 64) {
    std::array<uint8_t, 64> group{};
    for (uint64_t at = 0; at < std::min<uint64_t>(64, tier.size - first); ++at)
      group[at] = codes[symbols[first + at]];
    uint64_t escaped_places = UINT64_MAX;
    for (unsigned plane = 0; plane < tier.width; ++plane) {
      const auto bit = static_cast<uint8_t>(1 << plane);
      uint64_t word = 0;
      for (size_t at = 0; at < group.size(); at += sizeof(Chars))
        word |= uint64_t{true_bytes((load_unaligned<Chars>(&group[at]) & bit) != 0)} << at;
      *plane_word++ = word;
      escaped_places &= word;
    }
    for (; escaped_places != 0; escaped_places &= escaped_places - 1)
      *escaped++ = symbols[first + lowest_one(escaped_places)];
  }
}

void Planes::decode(const uint16_t* escaped, uint16_t* out) const {
  const Tier tier = tier_;
  for (uint64_t group = 0; group < divide_up(tier.size, 64); ++group, out += 64) {
    for (unsigned first = 0; first < 64; first += 8) {
      uint64_t codes = 0;
      for (unsigned plane = 0; plane < tier.width; ++plane)
        codes |= bits_as_bytes(words_[group * tier.width + plane] >> first) << plane;
      for (unsigned at = 0; at < 8; ++at) out[first + at] = tier.letters[codes >> 8 * at & 15];
    }
    for (uint64_t places = places_of(tier.escape(), group, tier.width); places != 0;
         places &= places - 1)
      out[lowest_one(places)] = *escaped++;
  }
}

}  // namespace calzone
