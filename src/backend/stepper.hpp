// Backward search a step at a time, for the backends that hold a BWT.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "util/bytes.hpp"
#include "util/range.hpp"

namespace calzone {

class Samples;

// The bytes that come before the suffixes of some rows, in any order, with the rows that each leads
// to. It allocates nothing.
class Extensions {
 public:
  struct Extension {
    uint8_t byte;
    uint64_t first_row;
    uint64_t end_row;

    Range rows() const { return {first_row, end_row}; }
  };

  Extensions() {}  // NOLINT(modernize-use-equals-default): that would zero the array

  void clear() { size_ = 0; }

  // Empty rows are left out. Only a damaged index gives more than there are bytes.
  void add(uint8_t byte, Range rows) {
    if (!rows.empty() && size_ < found_.size()) found_[size_++] = {byte, rows.begin, rows.end};
  }

  // For rows that are taken in order: a byte that is listed already gets more rows.
  void add_next(uint8_t byte, Range rows) {
    if (rows.empty()) return;
    const auto same = std::ranges::find(list(), byte, &Extension::byte);
    same == list().end() ? add(byte, rows) : void(same->end_row = rows.end);
  }

  std::span<Extension> list() { return std::span(found_).first(size_); }

 private:
  std::array<Extension, UINT8_MAX + 1> found_;
  size_t size_ = 0;
};

// Rows in one index, and the end of as many rows in the index of the reversed text.
struct PairedRows {
  Range rows;
  uint64_t other_end = 0;
};

// Calls visit(first row, stretch) for each stretch of consecutive rows.
template <class Visit>
void for_each_row_run(std::span<uint64_t> rows, Visit visit) {
  for (size_t size = 0; !(rows = rows.subspan(size)).empty(); visit(rows[0], rows.first(size))) {
    for (size = 1; size < rows.size() && rows[size] == rows[0] + size;) ++size;
  }
}

class Stepper {
 public:
  virtual ~Stepper() = default;

  virtual Range all_rows() const = 0;

  // The rows of the suffixes that are `byte` followed by one of `rows`.
  virtual Range extend(Range rows, uint8_t byte) const = 0;

  // The same for every byte at once. `out` is cleared first.
  virtual void extend_all(Range rows, Extensions& out) const = 0;

  // `extend` for up to kMostLanes ranges that are not empty, each with its own byte.
  virtual void extend_each(std::span<Range> rows, const uint8_t* bytes) const {
    for (Range& one : rows) one = extend(one, *bytes++);
  }

  // Takes the first steps of a search from a table, if that has the pattern's end and it occurs.
  // Then it sets `rows`. Gives the number of steps.
  virtual size_t look_up(Bytes /*pattern*/, Range& /*rows*/) const { return 0; }

  // `extend` with each of four bytes, for each of up to kMostLanes ranges that are not empty.
  virtual void extend_four(std::span<const Range> rows, std::array<uint8_t, 4> bytes,
                           std::array<Range, 4>* out) const {
    Extensions all;
    for (const Range one : rows) {
      extend_all(one, all);
      *out = {};
      for (const Extensions::Extension& found : all.list()) {
        if (const size_t at = std::ranges::find(bytes, found.byte) - bytes.begin();
            at < bytes.size())
          (*out)[at] = found.rows();
      }
      ++out;
    }
  }

  // The samples that locating walks to, if it does.
  virtual const Samples* samples() const { return nullptr; }

  // These three are shortcuts, which an engine may lack. The first two need a sample rate above 0.
  // Replaces rows by their positions.
  virtual bool to_positions(std::span<uint64_t> /*rows*/) const { return false; }
  // Replaces up to 64 numbers by the rows of the positions number * sample rate.
  virtual bool to_sampled_rows(std::span<uint64_t> /*numbers*/) const { return false; }
  virtual std::optional<uint64_t> psi(uint64_t /*row*/) const { return std::nullopt; }

  // `extend` for a bidirectional index (Lam and others, 2009). The other index has these
  // occurrences sorted by the very byte that the step puts, so its rows lose those of the other
  // bytes.
  PairedRows extend_paired(PairedRows from, uint8_t byte) const {
    // Among few rows it is likely that all have the byte, and then no others need listing.
    constexpr uint64_t kFewRows = 8;
    if (from.rows.size() <= kFewRows) {
      const Range rows = extend(from.rows, byte);
      if (rows.empty() || rows.size() == from.rows.size()) return {rows, from.other_end};
    }
    Extensions all;
    extend_all(from.rows, all);
    PairedRows to = {{}, from.other_end};
    for (const Extensions::Extension& one : all.list()) {
      if (one.byte == byte) to.rows = one.rows();
      to.other_end -= one.byte > byte ? std::min(to.other_end, one.rows().size()) : 0;
    }
    return to;
  }
};

}  // namespace calzone
