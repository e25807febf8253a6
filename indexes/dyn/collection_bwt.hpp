// The BWT of documents that come and go (Chan, Hon and Lam, 2004; Gonzalez, 2008). Each document
// ends with a terminator, the symbol 0, and has a row for each offset up to its length. The rows of
// its samples carry their numbers as marks.
#pragma once

#include "indexes/dyn/catalogue.hpp"
#include "src/backend/engine.hpp"
#include "src/backend/stepper.hpp"
#include "src/dynamic/sequence.hpp"

namespace calzone {

class CollectionBwt {
 public:
  // The catalogue must outlast it.
  CollectionBwt(std::vector<Leaf::Owned> leaves, Catalogue& catalogue);

  const Sequence& sequence() const { return sequence_; }

  Range extend(Range rows, uint8_t byte) const;
  void extend_all(Range rows, Extensions& out) const;
  Range find(Bytes pattern) const;
  // Unless `firsts` is null, it gets the first row of each pattern.
  void find_batch(const Batch& batch, std::span<uint64_t> counts, uint64_t* firsts) const;
  // The row that a probe's symbol leads to.
  uint64_t row_after(const Probe& probe) const { return starts_[probe.symbol] + probe.rank; }

  // Replaces each row by its position.
  void to_positions(std::span<uint64_t> positions) const;
  void extract(std::span<const Piece> pieces) const;

  // The rows of the catalogue's last document, and of any. If these throw, the rows are as they
  // were.
  void insert_last(Bytes bytes);
  void erase(uint64_t document);

 private:
  // Takes many walks back through the documents at once. start(lane) gives a walk's first row, or
  // kNoWalk after the last. visit(lane, probe) sees each row, and says whether to go on.
  template <class Lane, class Start, class Visit>
  void walk(Start start, Visit visit) const;

  std::vector<uint64_t> rows_before_suffixes(Bytes bytes) const;
  void note_change() noexcept;

  const Catalogue& catalogue_;
  Sequence sequence_;
  Counts starts_{};
};

}  // namespace calzone
