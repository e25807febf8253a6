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

  uint64_t count() const { return now_.count; }

  // The count that each byte would leave.
  void count_extensions(Side side, std::span<uint64_t, UINT8_MAX + 1> counts) const;

  void locate(Hits& hits) const;

 private:
  // Once the string holds a separator that the documents hold too, its rows may include occurrences
  // that span documents. The others are then listed, each by the position at which the cursor's
  // empty string lay in it.
  struct Listed {
    std::vector<uint64_t> origins;
    // How far all of them can grow within their documents.
    uint64_t most_left = UINT64_MAX;
    uint64_t most_right = UINT64_MAX;
  };

  struct Occurrences {
    Place place = {};
    uint64_t count = 0;
    std::shared_ptr<const Listed> listed = nullptr;
  };

  void require_side(Side side) const;
  // Moves `place` over bytes from the near end of `bytes` while it has rows. Gives how many.
  size_t advance(Place& place, Side side, Bytes bytes) const;
  // Of the string with `more` on one side, whose rows are `place`.
  Occurrences occurrences_with(Side side, Bytes more, Place place) const;
  std::vector<uint64_t> origins_by_locating(Side side, Bytes more) const;
  void keep_followed_by(Side side, Bytes more, std::vector<uint64_t>& origins) const;

  const Corpus* corpus_;
  Navigator navigator_;
  Occurrences now_;
  std::deque<uint8_t> bytes_;
  uint64_t left_ = 0;  // how many of the bytes were put on the left
};

}  // namespace calzone
