// A cursor: a string that grows one byte at a time, with the BWT rows of its occurrences.
//
// With an index of the reversed text, the string can grow on both sides (Lam and others, 2009). A
// step in one index also narrows the rows in the other index, where the rows are sorted by the byte
// that the step adds.
#pragma once

#include <deque>

#include "src/collection/corpus.hpp"
#include "src/engine/stepper.hpp"

namespace calzone {

enum class Side { kLeft, kRight };

// The rows of a string, and the first row of its reverse in the reversed index. The rows may
// include occurrences that span documents.
struct Place {
  Range rows;
  uint64_t reversed_first = 0;
};

// Returns the `size` bytes of `bytes` that a string adds first when it grows on that side.
inline Bytes nearest(Side side, Bytes bytes, size_t size) {
  return side == Side::kLeft ? bytes.last(size) : bytes.first(size);
}

class Navigator {
 public:
  explicit Navigator(const Corpus& corpus)
      : forward_(corpus.engine().stepper()),
        reversed_(corpus.reversed() == nullptr ? nullptr : corpus.reversed()->stepper()) {}

  bool can_extend(Side side) const {
    return (side == Side::kLeft ? forward_ : reversed_) != nullptr;
  }

  // Returns the rows of the empty string.
  Place root() const { return {forward_->all_rows(), 0}; }

  Place extend(Place place, Side side, uint8_t byte) const {
    if (reversed_ == nullptr) return {forward_->extend(place.rows, byte), 0};
    return place_of(side, stepper(side).extend_paired(paired(place, side), byte));
  }

  // Calls visit(byte, place) for the bytes that can come next.
  template <class Visit>
  void for_each_branch(Place place, Side side, Visit visit) const {
    PairedRows next = paired(place, side);
    Extensions all;
    stepper(side).extend_all(next.rows, all);
    if (reversed_ != nullptr)
      std::ranges::sort(all.list(), std::greater(), &Extensions::Extension::byte);
    for (const Extensions::Extension& one : all.list()) {
      next.rows = one.rows();
      visit(one.byte, place_of(side, next));
      next.other_end -= std::min(next.other_end, next.rows.size());
    }
  }

 private:
  const Stepper& stepper(Side side) const { return side == Side::kLeft ? *forward_ : *reversed_; }

  static PairedRows paired(Place place, Side side) {
    const Range reversed = {place.reversed_first, place.reversed_first + place.rows.size()};
    return side == Side::kLeft ? PairedRows{place.rows, reversed.end}
                               : PairedRows{reversed, place.rows.end};
  }

  static Place place_of(Side side, PairedRows paired) {
    const Range other = {paired.other_end - std::min(paired.other_end, paired.rows.size()),
                         paired.other_end};
    return side == Side::kLeft ? Place{paired.rows, other.begin} : Place{other, paired.rows.begin};
  }

  const Stepper* forward_;
  const Stepper* reversed_;
};

// A cursor in one corpus. Its string always occurs within a document. The caller must check that
// the cursor can grow on the requested side.
class Cursor {
 public:
  // If the string and the documents both contain the separator, the rows may include occurrences
  // that span documents. The valid occurrences are then listed explicitly. Each is identified by
  // its origin: the text position from which the string began to grow.
  struct Listed {
    std::vector<uint64_t> origins;
    // How far all these occurrences can extend from their origins without leaving their documents.
    uint64_t most_left = UINT64_MAX;
    uint64_t most_right = UINT64_MAX;
  };

  struct Occurrences {
    Place place = {};
    uint64_t count = 0;
    std::shared_ptr<const Listed> listed = nullptr;
  };

  struct Growth {
    size_t size = 0;
    Occurrences found = {};
  };

  // Fails if the backend has no BWT.
  explicit Cursor(const Corpus& corpus);

  // Announces steps, and moves to the corpus that takes them fastest.
  void expect(uint64_t steps) {
    if (const Corpus& fastest = corpus_->expect({steps}); &fastest != corpus_)
      navigator_ = Navigator(*(corpus_ = &fastest));
  }

  // Finds how many bytes, from the near end of `bytes`, can be added while the string still occurs.
  Growth growth(Side side, Bytes bytes) const;
  // Adds the bytes that `growth` found.
  void grow(Side side, Bytes bytes, Growth growth);

  uint64_t count() const { return now_.count; }
  std::vector<uint8_t> bytes() const { return {bytes_.begin(), bytes_.end()}; }

  // Calls visit(byte, count) with the count that the string would have after adding each byte.
  template <class Visit>
  void for_each_extension(Side side, Visit visit) const {
    navigator_.for_each_branch(now_.place, side, [&](uint8_t byte, Place place) {
      visit(byte, occurrences_with(side, {&byte, 1}, place).count);
    });
  }

 private:
  // Extends `place` by bytes from the near end of `bytes` while it has rows. Returns their number.
  size_t advance(Place& place, Side side, Bytes bytes) const;
  // Returns the occurrences of the string extended by `more`. `place` has the longer string's rows.
  Occurrences occurrences_with(Side side, Bytes more, Place place) const;
  std::vector<uint64_t> origins_by_locating(Side side, Bytes more) const;
  void keep_followed_by(Side side, Bytes more, std::vector<uint64_t>& origins) const;

  const Corpus* corpus_;
  Navigator navigator_;
  Occurrences now_;
  std::deque<uint8_t> bytes_;
  uint64_t left_ = 0;  // the number of bytes that were added on the left
};

}  // namespace calzone
