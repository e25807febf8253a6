// The grammar that Re-Pair (Larsson and Moffat, 2000) builds from the differences of a suffix
// array, and the options that control it.
#pragma once

#include <vector>

#include "src/base/options.hpp"
#include "src/file/spool.hpp"

namespace calzone {

// No rule spans two pieces of the sequence, so they can be read side by side.
constexpr uint64_t kPieceRows = uint64_t{1} << 16;

// A symbol is a difference modulo 2^value_bits, or that power plus a rule's number.
template <class Symbol>
struct PairGrammar {
  struct Rule {
    Symbol left;
    Symbol right;

    friend bool operator==(const Rule&, const Rule&) = default;
  };

  unsigned value_bits = 0;
  // A rule uses only earlier ones, and those that were made first replaced the longest chains.
  uint64_t rules = 0;
  Buffer<Rule> pairs;
  Buffer<uint8_t> lengths;  // in values, minus 1

  // The compressed sequence of differences between adjacent rows, in pieces.
  std::vector<std::span<const Symbol>> sequence;
  // One of these two stores the symbols of all pieces. Call `on_disk.release_pages` after reading a
  // piece.
  Buffer<Symbol> symbols;
  MappedExtent on_disk;

  void make_room(uint64_t most_rules) {
    pairs = Buffer<Rule>(most_rules);
    lengths = Buffer<uint8_t>(most_rules);
  }

  Symbol add_rule(Rule pair, uint64_t length) {
    pairs[rules] = pair;
    lengths[rules] = static_cast<uint8_t>(length - 1);
    return static_cast<Symbol>((uint64_t{1} << value_bits) + rules++);
  }

  bool is_rule(uint64_t symbol) const { return symbol >> value_bits != 0; }
  uint64_t rule_of(uint64_t symbol) const { return symbol - (uint64_t{1} << value_bits); }
  uint64_t length_of(uint64_t symbol) const {
    return is_rule(symbol) ? lengths[rule_of(symbol)] + 1 : 1;
  }
};

// The options, as an index stores them. 0 stands for one that was not given.
struct PairingSettings {
  static constexpr OptionSpec kEffort = number_option("effort", 0, 5);
  // The maximum size of the rules, as a percentage of four bytes per row.
  static constexpr OptionSpec kDictionary = number_option("dictionary", 0, 100);
  static constexpr OptionSpec kPairing = choice_option("pairing", "psi|exact");
  static constexpr OptionSpec kMaxPhrase = number_option("max_phrase");
  static constexpr OptionSpec kGamma = number_option("gamma", 1, 64);
  static constexpr OptionSpec kDelta = text_option("delta");
  // The original's names for dictionary, pairing=exact and pairing=psi.
  static constexpr OptionSpec kCutoff = number_option("cutoff", 0, 100);
  static constexpr OptionSpec kTreap = flag_option("SA_treap");
  static constexpr OptionSpec kPsi = flag_option("SA_psi");

  uint64_t effort = 0;
  uint64_t dictionary = 0;
  uint64_t is_exact = 0;
  uint64_t max_phrase = 0;
  uint64_t gamma = 0;
  uint64_t delta = 0;  // in thousandths

  static PairingSettings of(const Options& options);

  // Whether a rule may join the difference at this row to the one before it.
  bool may_join_at(uint64_t row) const {
    return row % kPieceRows != 0 && (max_phrase == 0 || row % max_phrase != 0);
  }

  // The least length of a chain that is replaced, for each level from 0 up.
  std::vector<uint64_t> least_lengths(uint64_t rows) const;

  std::string options() const;
};

// A chain of more pairs counts as several.
constexpr uint64_t kLongestChain = uint64_t{1} << 16;

}  // namespace calzone
