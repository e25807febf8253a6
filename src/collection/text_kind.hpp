// What the text of an index is. An index of sequences stores its letters in upper case, and T in
// place of U. Each document's notes restore the original letters.
#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "src/base/bytes.hpp"
#include "src/base/options.hpp"

namespace calzone {

enum class TextKind : uint8_t { kBytes, kUtf8, kNucleotides, kProteins };

constexpr OptionSpec kTextKindOption =
    choice_option("text_kind", "bytes|utf8|nucleotides|proteins");
constexpr std::array<std::string_view, 4> kTextKindNames = {"bytes", "utf8", "nucleotides",
                                                            "proteins"};

inline std::string_view name_of(TextKind kind) { return kTextKindNames[static_cast<size_t>(kind)]; }

inline std::optional<TextKind> text_kind_named(std::string_view name) {
  const size_t at = std::ranges::find(kTextKindNames, name) - kTextKindNames.begin();
  return at < kTextKindNames.size() ? std::optional(static_cast<TextKind>(at)) : std::nullopt;
}

constexpr bool is_sequence(TextKind kind) { return kind >= TextKind::kNucleotides; }

// The bytes that are skipped among residues.
constexpr std::string_view kSpacers = " \t\r\n0123456789";

// How an index spells sequences.
struct Spelling {
  TextKind kind = TextKind::kBytes;
  // The letter for both T and U, or 0 if they are different letters. Release 1.1 stored RNA with U.
  uint8_t thymine = 0;

  // Whether `letter` returns each byte as it is, and none is a spacer.
  bool is_spelled(Bytes bytes) const {
    const uint8_t other = thymine == 0 ? 0 : thymine ^ 'T' ^ 'U';
    uint8_t odd = 0;
    for (const uint8_t byte : bytes)
      odd |= static_cast<uint8_t>(static_cast<uint8_t>(byte - 'A') >= 26) |
             static_cast<uint8_t>(byte == other);
    return odd == 0;
  }

  static uint8_t upper(uint8_t byte) {
    return byte >= 'a' && byte <= 'z' ? byte - ('a' - 'A') : byte;
  }

  char letter(uint8_t byte) const {
    byte = upper(byte);
    return static_cast<char>(thymine != 0 && (byte == 'T' || byte == 'U') ? thymine : byte);
  }
};

// Tells nucleotides from proteins by the frequencies of letters.
class ResidueCounts {
 public:
  void add(uint8_t letter, uint64_t count = 1) {
    const auto is_among = [&](std::string_view letters) {
      return letters.find(static_cast<char>(letter)) != std::string_view::npos;
    };
    // X masks both kinds.
    if (letter < 'A' || letter > 'Z' || letter == 'X') return;
    letters_ += count;
    bases_ += is_among("ACGTUN") ? count : 0;
    amino_acids_ += is_among("EFIJLOPQZ") ? count : 0;
  }

  uint64_t letters() const { return letters_; }

  TextKind kind() const {
    return 20 * amino_acids_ > letters_ || 2 * bases_ < letters_ ? TextKind::kProteins
                                                                 : TextKind::kNucleotides;
  }

  // Whether the letters cannot be of the other kind.
  bool is_clear() const {
    return (amino_acids_ >= 5 && 10 * amino_acids_ > letters_) ||
           (letters_ >= 200 && 20 * bases_ > 19 * letters_);
  }

 private:
  uint64_t letters_ = 0;
  uint64_t bases_ = 0;
  uint64_t amino_acids_ = 0;  // letters that are no IUPAC code for bases
};

}  // namespace calzone
