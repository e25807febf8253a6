// Represents each letter of DNA or RNA as a set of the four bases, and a pattern as a sequence of
// such sets.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "src/query/query.hpp"

namespace calzone {

// A bit each for A, C, G, and T or U.
using BaseSet = uint8_t;
using BaseTable = std::array<BaseSet, UINT8_MAX + 1>;

// The IUPAC letter of each set. The empty set has none.
constexpr std::string_view kSetLetters = "?ACMGRSVTWYHKDBN";

constexpr BaseTable base_table(std::string_view letters, bool any_case) {
  BaseTable table{};
  for (const char letter : letters) {
    const auto set = static_cast<BaseSet>(kSetLetters.find(letter == 'U' ? 'T' : letter));
    table[static_cast<uint8_t>(letter)] = set;
    if (any_case) table[static_cast<uint8_t>(letter | 0x20)] = set;
  }
  return table;
}

// Other bytes have the empty set.
inline constexpr BaseTable kDnaBases = base_table("ACGT", false);
inline constexpr BaseTable kTextBases = base_table("ACGTU", false);
inline constexpr BaseTable kReadBases = base_table("ACGTU", true);
inline constexpr BaseTable kIupacBases = base_table("ACGTURYSWKMBDHVN", true);

constexpr BaseSet complement(BaseSet set) {
  return static_cast<BaseSet>((set & 1) << 3 | (set & 2) << 1 | (set & 4) >> 1 | (set & 8) >> 3);
}

// Returns the complement of an IUPAC letter in the same case; A becomes T. Other bytes are
// unchanged.
constexpr char complement_letter(char letter) {
  const BaseSet set = kIupacBases[static_cast<uint8_t>(letter)];
  return set == 0 ? letter : static_cast<char>(kSetLetters[complement(set)] | (letter & 0x20));
}

inline std::string other_strand(std::string_view letters) {
  std::string other(letters.rbegin(), letters.rend());
  for (char& letter : other) letter = complement_letter(letter);
  return other;
}

// One strand of a pattern, with the motifs that must lie beside it.
struct BasePattern {
  std::vector<BaseSet> sets;
  Range core;  // the pattern without its motifs; errors are allowed only here
  bool is_reverse = false;

  BasePattern reverse_complement() const {
    BasePattern other = {{sets.rbegin(), sets.rend()},
                         {sets.size() - core.end, sets.size() - core.begin},
                         !is_reverse};
    for (BaseSet& set : other.sets) set = complement(set);
    return other;
  }
};

struct BaseRules {
  Tolerance tolerance;
  // Whether a text byte that is not a base may count as a mismatch. If so, U is not a base either.
  bool covers_others = !tolerance.only_bases;

  const BaseTable& text_bases() const { return covers_others ? kDnaBases : kTextBases; }
};

// The match of a pattern's core, in one corpus.
struct BaseHit {
  uint32_t pattern;
  Match match;
};

}  // namespace calzone
