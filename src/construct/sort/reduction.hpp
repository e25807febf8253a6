// The reduced text of SA-IS, from LMS suffixes that are sorted but for ties.
//
// A suffix that is not tied has its final row. Its name is unique, so no comparison of reduced
// suffixes gets past it. The reduced text therefore needs only the tied suffixes, and the one after
// each run of them. The others are set aside, unless they are too few to repay that.
#pragma once

#include "src/base/vectors.hpp"
#include "src/construct/sort/entries.hpp"
#include "src/construct/sort/marks.hpp"

namespace calzone {

template <class Entry>
class Reduction {
  using Entries = std::span<Entry>;

 public:
  // The first rows have the positions of `lms`. `starts` marks those that start a tie or are alone.
  // The reduced text is written to the last rows.
  Reduction(Marks lms, Marks starts, Entries rows, Sorting& sorting)
      : rows_(rows), count_(lms.count()), sorting_(sorting) {
    if (count_tied(starts) <= count_ / 3 * 2) {
      keep_needed(lms, starts);
      set_aside(lms, starts);
    }
    size_ = lms.count();
    write_names(lms, starts);
    buckets_ = std::move(starts);
    if (size_ < count_) kept_positions_ = std::move(lms);
  }

  // For a reduced text of all the LMS suffixes, which the last rows already have.
  Reduction(Marks buckets, uint64_t count, Entries rows, Sorting& sorting)
      : rows_(rows), count_(count), size_(count), sorting_(sorting), buckets_(std::move(buckets)) {}

  Entries text() const { return rows_.last(size_); }
  // Where the suffixes of the reduced text must be sorted.
  Entries sorted() const { return rows_.first(count_).last(size_); }
  Entries unused() const { return rows_.subspan(count_, rows_.size() - count_ - size_); }
  // Marks the first row of each name's bucket.
  const Marks& buckets() const { return buckets_; }

  // Leaves the entries of all the LMS suffixes in the first rows, in order. list(out) must write
  // them in text order. `out` is the row before the reduced text.
  template <class List>
  void expand(List list) {
    buckets_ = {};
    Entry* const positions = text().data() - 1;
    const Entries order = sorted();
    if (size_ == count_) {
      list(positions);
    } else {
      std::exchange(kept_positions_, {}).list(positions, sorting_);
    }
    sorting_.for_chunks(size_, [&](Range chunk, unsigned /*member*/) {
      Entry* const own = &order[chunk.begin];
      for_each_ahead(
          chunk.size(), [&](size_t at) { prefetch(&positions[own[at]]); },
          [&](size_t at) { own[at] = positions[own[at]]; });
    });
    if (size_ == count_) return;
    const Entries copies = copy_to_back();
    for_each_row([&](uint64_t row, uint64_t place) { rows_[row] = copies[place]; });
  }

 private:
  static uint64_t tied_in(const Marks& starts, uint64_t word, uint64_t count) {
    const uint64_t next = 64 * (word + 1) < count ? starts.word(word + 1) : 1;
    const uint64_t past = count - 64 * word < 64 ? ~low_bits(count - 64 * word) : 0;
    const uint64_t own = starts.word(word) | past;
    return ~(own & (own >> 1 | next << 63));
  }

  uint64_t count_tied(const Marks& starts) const {
    return with_cpu(sorting_.job().cpu(), [&] {
      uint64_t tied = 0;
      for (uint64_t word = 0; 64 * word < count_; ++word)
        tied += ones(tied_in(starts, word, count_));
      return tied;
    });
  }

  // Removes from `lms` the positions that the reduced text does not need.
  void keep_needed(Marks& lms, const Marks& starts) {
    const Marks tied(rows_.size(), sorting_);
    const bool is_shared = sorting_.team().size() > 1;
    sorting_.for_chunks(count_, [&](Range chunk, unsigned /*member*/) {
      std::array<uint64_t, 1024> found;
      for (uint64_t word = chunk.begin / 64; 64 * word < chunk.end;) {
        size_t size = 0;
        for (; 64 * word < chunk.end && size + 64 <= found.size(); ++word) {
          for (uint64_t bits = tied_in(starts, word, count_); bits != 0; bits &= bits - 1)
            found[size++] = rows_[64 * word + lowest_one(bits)];
        }
        for_each_ahead(
            size, [&](size_t at) { prefetch(&tied.word(found[at] / 64)); },
            [&](size_t at) { is_shared ? tied.set_shared(found[at]) : tied.set(found[at]); });
      }
    });
    // A carry runs from each tied position to the next LMS position.
    uint64_t carry = 0;
    for (uint64_t word = 0; 64 * word < rows_.size(); ++word) {
      const __uint128_t sum = (__uint128_t{tied.word(word)} << 1) + carry + ~lms.word(word);
      carry = static_cast<uint64_t>(sum >> 64);
      lms.word(word) &= static_cast<uint64_t>(sum) | tied.word(word);
    }
    lms.finish(sorting_);
  }

  // Moves the positions that are not kept to the front, and removes their rows from `starts`.
  void set_aside(const Marks& kept, Marks& starts) {
    size_ = kept.count();
    kept_rows_ = Marks(count_, sorting_);
    sorting_.for_chunks(count_, [&](Range chunk, unsigned /*member*/) {
      std::array<uint64_t, 1024> found;
      for (uint64_t word = chunk.begin / 64; 64 * word < chunk.end;) {
        size_t size = 0;
        for (; 64 * word < chunk.end && size + 64 <= found.size(); ++word) {
          kept_rows_.word(word) = tied_in(starts, word, count_);
          for (uint64_t bits = starts.word(word) & ~kept_rows_.word(word); bits != 0;
               bits &= bits - 1)
            found[size++] = 64 * word + lowest_one(bits);
        }
        for_each_ahead(
            size, [&](size_t at) { prefetch(&kept.word(rows_[found[at]] / 64)); },
            [&](size_t at) {
              const uint64_t row = found[at];
              kept_rows_.word(row / 64) |= uint64_t{kept[rows_[row]]} << row % 64;
            });
      }
    });
    kept_rows_.finish(sorting_);
    const Entries copies = copy_to_back();
    for_each_row([&](uint64_t row, uint64_t place) { rows_[place] = copies[row]; });
    starts = starts.within(kept_rows_, sorting_);
  }

  Entries copy_to_back() const {
    const Entries copies = rows_.subspan(count_, count_);
    sorting_.for_chunks(count_, [&](Range chunk, unsigned /*member*/) {
      std::copy_n(&rows_[chunk.begin], chunk.size(), &copies[chunk.begin]);
    });
    return copies;
  }

  // Calls visit(row, place) for each LMS row. The places of the kept rows follow all the others.
  template <class Visit>
  void for_each_row(Visit visit) const {
    sorting_.for_chunks(count_, [&](Range chunk, unsigned /*member*/) {
      uint64_t other = chunk.begin - kept_rows_.rank(chunk.begin);
      uint64_t kept = count_ - size_ + kept_rows_.rank(chunk.begin);
      for (uint64_t first = chunk.begin; first < chunk.end; first += 64) {
        uint64_t bits = kept_rows_.word(first / 64);
        for (uint64_t row = first; row < std::min(first + 64, chunk.end); ++row, bits >>= 1) {
          visit(row, pick((bits & 1) != 0, kept, other));
          kept += bits & 1;
          other += ~bits & 1;
        }
      }
    });
  }

  // Each name is the number of its tie.
  void write_names(const Marks& lms, const Marks& starts) const {
    Entry* const names = text().data();
    sorting_.for_chunks(size_, [&](Range chunk, unsigned /*member*/) {
      Entry* const own = &sorted()[chunk.begin];
      with_cpu(sorting_.job().cpu(), [&] {
        for_each_ahead(
            chunk.size(), [&](size_t at) { lms.prefetch(own[at]); },
            [&](size_t at) { own[at] = static_cast<Entry>(lms.rank(own[at])); });
        uint64_t name = starts.rank(chunk.begin) - 1;
        for_each_ahead(
            chunk.size(), [&](size_t at) { prefetch(names + own[at]); },
            [&](size_t at) {
              name += starts[chunk.begin + at] ? 1 : 0;
              names[own[at]] = static_cast<Entry>(name);
            });
      });
    });
  }

  Entries rows_;
  uint64_t count_;     // of the LMS suffixes
  uint64_t size_ = 0;  // of the reduced text
  Sorting& sorting_;
  Marks buckets_;
  Marks kept_positions_;
  Marks kept_rows_;
};

}  // namespace calzone
