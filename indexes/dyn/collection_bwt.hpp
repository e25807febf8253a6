// The BWT of a collection that supports adding and removing documents (Chan, Hon and Lam, 2004;
// Gonzalez, 2008). Each document ends with a terminator, the symbol 0. It has one row for each
// offset from 0 to its length. Each sampled row has its sample number as a mark.
#pragma once

#include "indexes/dyn/catalogue.hpp"
#include "src/engine/engine.hpp"
#include "src/engine/stepper.hpp"
#include "src/succinct/dynamic/sequence.hpp"

namespace calzone {

class CollectionBwt {
 public:
  // The catalogue must outlast it.
  CollectionBwt(std::vector<Leaf::Owned> leaves, Catalogue& catalogue);

  const Sequence& sequence() const { return sequence_; }

  Range extend(Range rows, uint8_t byte) const;
  void extend_all(Range rows, Extensions& out) const;
  Range find(Bytes pattern) const;
  // If `rows` is not null, it receives the rows of each pattern.
  void find_batch(const Batch& batch, std::span<uint64_t> counts, Range* rows) const;
  // The row that a probe's symbol leads to.
  uint64_t row_after(const Probe& probe) const { return starts_[probe.symbol] + probe.rank; }

  // Replaces each row by its position.
  void to_positions(std::span<uint64_t> positions) const;
  void extract(std::span<const Piece> pieces) const;

  // insert_last inserts the rows of the catalogue's last document. erase removes the rows of any
  // document. If either throws, the BWT is unchanged.
  void insert_last(Bytes bytes);
  void erase(uint64_t document);
  void close(const SampleGaps& gaps) noexcept {
    sequence_.renumber_marks([&](uint64_t sample) { return gaps.closed(sample); });
  }

 private:
  // Interleaves many backward walks through the documents. start(lane) returns the first row of a
  // new walk, or kNoWalk if there are no more. visit(lane, probe) is called for each row, and
  // returns whether the walk continues.
  template <class Lane, class Start, class Visit>
  void walk(Start start, Visit visit) const;

  std::vector<uint64_t> rows_before_suffixes(Bytes bytes) const;
  void note_change() noexcept;

  const Catalogue& catalogue_;
  Sequence sequence_;
  Counts starts_{};
};

}  // namespace calzone
