// The locally compressed suffix array (Gonzalez, 2008): the differences between neighbouring rows'
// positions, compressed with Re-Pair, and the position itself at every kSampleRows-th row.
//
// A range is decoded in one pass from the sample before it, at a cache miss for each rule, and
// those overlap.
#pragma once

#include <string>
#include <variant>

#include "indexes/lcsa/psi_pairing.hpp"
#include "indexes/lcsa/rule_forest.hpp"
#include "src/backend/backend.hpp"

namespace calzone {

class CompressedPositions {
 public:
  static constexpr uint64_t kSampleRows = 128;
  static constexpr OptionSpec kEffort = number_option("effort", 0, kMostEffort);
  // The rules' most bytes, as a percentage of four bytes a row.
  static constexpr OptionSpec kDictionary = number_option("dictionary", 0, 100);

  // As a locator's: the first step needs the suffix array, and the second its room.
  void take(const SuffixArray& suffixes, const Build& build);
  void finish(const Build& build);

  // The position at each multiple of kSampleRows.
  const Packed& samples() const { return samples_; }

  // The positions of the rows from `first_row` on.
  void copy(uint64_t first_row, std::span<uint64_t> out, CpuLevel cpu) const;

  std::string options() const;
  void fields(Fields& field);

 private:
  template <class Symbol>
  void write(const PairGrammar<Symbol>& grammar, uint64_t rows, uint64_t most_bytes,
             const Job& job);

  std::variant<std::monostate, PsiPairing<uint32_t>, PsiPairing<uint64_t>> pairing_;  // in a build

  uint64_t effort_ = 0;
  uint64_t dictionary_ = 0;
  RuleForest rules_;
  Packed sequence_;
  Packed samples_;
  // For each sample, the symbol that holds the difference after its row, times kMostValues, plus
  // how many differences come before that one in the symbol.
  Packed entries_;
};

}  // namespace calzone
