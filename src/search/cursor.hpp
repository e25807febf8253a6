// A string that grows a byte at a time, with the rows of its occurrences.
//
// With an index of the reversed text it grows both ways (Lam and others, 2009). A step in one index
// narrows the rows in the other, where they are sorted by the very byte that the step puts.
#pragma once

#include <deque>

#include "src/backend/stepper.hpp"
#include "src/search/corpus.hpp"

namespace calzone {

enum class Side { kLeft, kRight };

// The rows of a string, and of its reverse. They know nothing of documents.
struct Place {
  Range rows;
  uint64_t reversed_first = 0;
};

class Navigator {
 public:
  struct Branch {
    uint8_t byte;
    Place place;
  };

  explicit Navigator(const Corpus& corpus)
      : forward_(corpus.engine().stepper()),
        reversed_(corpus.reversed() == nullptr ? nullptr : corpus.reversed()->stepper()) {}

  bool can_extend(Side side) const {
    return (side == Side::kLeft ? forward_ : reversed_) != nullptr;
  }

  // Of the empty string.
  Place root() const { return {forward_->all_rows(), 0}; }

  Place extend(Place place, Side side, uint8_t byte) const;
  // By ascending byte.
  std::vector<Branch> branches(Place place, Side side) const;

 private:
  const Stepper* forward_;
  const Stepper* reversed_;
};

// What a calzone_cursor points to. Its string always occurs within a document.
class Cursor {
 public:
  // Fails if the backend has no BWT.
  explicit Cursor(const Corpus& corpus);

  // Puts bytes from the near end of `bytes` for as long as the string occurs. Gives how many.
  size_t extend(Side side, Bytes bytes);

  uint64_t count() const { return count_; }

  // The count that each byte would leave.
  void count_extensions(Side side, std::span<uint64_t, UINT8_MAX + 1> counts) const;

  void locate(Hits& hits) const;

 private:
  void require_side(Side side) const;
  uint64_t count_with(Side side, uint8_t byte, Place place) const;

  const Corpus* corpus_;
  Navigator navigator_;
  Place place_;
  uint64_t count_;
  std::deque<uint8_t> bytes_;
  bool may_span_ = false;
};

}  // namespace calzone
