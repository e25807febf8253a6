// The locally compressed suffix array (Gonzalez, 2008): the differences between neighbouring rows'
// positions, compressed with Re-Pair, and the position itself at every kSampleRows-th row.
//
// A range is decoded in one pass from the preceding sample. Each rule costs one cache miss, and the
// misses overlap.
#pragma once

#include <string>
#include <variant>

#include "indexes/lcsa/disk_pairing.hpp"
#include "indexes/lcsa/exact_pairing.hpp"
#include "indexes/lcsa/psi_pairing.hpp"
#include "indexes/lcsa/rule_forest.hpp"
#include "src/engine/backend.hpp"

namespace calzone {

class CompressedPositions {
 public:
  static constexpr uint64_t kSampleRows = 128;

  // These work as in a locator of FmEngine. `take` reads the suffix array or the streamed rows.
  // `finish` runs after their memory is freed.
  void take(const SuffixArray& suffixes, const Build& build);
  void take(const SortedRows& rows, const Build& build);
  void finish(const Build& build);

  static MemoryNeed memory_needed(const Build& build);

  // The position at each multiple of kSampleRows.
  const Packed& samples() const { return samples_; }

  // The positions of the rows from `first_row` on.
  void copy(uint64_t first_row, std::span<uint64_t> out, CpuLevel cpu) const;

  std::string options() const { return settings_.options(); }
  void fields(Fields& field);

 private:
  template <class Symbol>
  void write(const PairGrammar<Symbol>& grammar, uint64_t rows, uint64_t most_bytes,
             const Job& job);

  // The sequence of a streamed build stays in a scratch file until it is saved.
  struct Sequence : Packed {
    MappedExtent spooled;

    void fields(Fields& field) { Packed::fields(field, spooled.extent()); }
  };

  // A symbol needs one more bit than a position.
  template <template <class> class Pairing, class... Arguments>
  void begin_pairing(uint64_t rows, const Arguments&... arguments) {
    if (rows <= INT32_MAX) {
      pairing_.emplace<Pairing<uint32_t>>(arguments...);
    } else {
      pairing_.emplace<Pairing<uint64_t>>(arguments...);
    }
  }

  // These two are used only in a build.
  std::variant<std::monostate, PsiPairing<uint32_t>, PsiPairing<uint64_t>, ExactPairing<uint32_t>,
               ExactPairing<uint64_t>, DiskPairing<uint32_t>, DiskPairing<uint64_t>>
      pairing_;
  uint64_t most_leaf_bytes_ = UINT64_MAX;

  PairingSettings settings_;
  RuleForest rules_;
  Sequence sequence_;
  Packed samples_;
  // For each sample: kMostValues times the index of the symbol that contains the difference after
  // the sample's row, plus the offset of that difference within the symbol.
  Packed entries_;
};

}  // namespace calzone
