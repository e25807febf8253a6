// Backward search one step at a time, for the backends that have a BWT.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "src/base/bytes.hpp"
#include "src/base/range.hpp"

namespace calzone {

class Samples;

// The distinct bytes that precede the suffixes in a range of rows, each with the rows of that
// extension. They are in no particular order. The class allocates nothing.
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

  // Like `add`, for rows that are visited in order. If the byte is already listed, its range is
  // extended.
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

// A range of rows in one index, and the end of the corresponding range in the index of the reversed
// text.
struct PairedRows {
  Range rows;
  uint64_t other_end = 0;
};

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

  // Looks up the end of the pattern in the table of short strings. If that string is in the table
  // and occurs, sets `rows` and returns its length. Otherwise returns 0.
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

  // Returns the suffix array samples, or null if the engine locates in another way.
  virtual const Samples* samples() const { return nullptr; }

  // The next two functions are optional, and return false or nothing if the engine lacks them.
  // Replaces up to 64 numbers by the rows of the positions number * sample rate, which is above 0.
  virtual bool to_sampled_rows(std::span<uint64_t> /*numbers*/) const { return false; }
  virtual std::optional<uint64_t> psi(uint64_t /*row*/) const { return std::nullopt; }

  // `extend` for a bidirectional index (Lam and others, 2009). In the other index, these
  // occurrences are sorted by the byte that this step adds. The other range therefore shrinks by
  // the rows of the other bytes.
  PairedRows extend_paired(PairedRows from, uint8_t byte) const {
    // A small range often has the same byte in every row, and then the other bytes need not be
    // listed.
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
