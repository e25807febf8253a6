// Binary search for a pattern's rows by comparing it with the text (Manber and Myers, 1993). It is
// for backends that store the text and can return the position of any row.
//
// The first bytes of regularly sampled suffixes are stored as integer keys. They narrow the search
// without reading the positions or the text. After that, each round compares several suffixes, so
// that their cache misses overlap.
#pragma once

#include <array>
#include <cstring>
#include <functional>

#include "src/base/bits.hpp"
#include "src/base/range.hpp"
#include "src/engine/backend.hpp"
#include "src/engine/sort_keys.hpp"

#include "src/file/fields.hpp"

namespace calzone {

// Bounds on a pattern's rows. Its first row is in [begin, end] of the first range, inclusive. The
// end of its rows is likewise in the second range.
using RowBounds = std::array<Range, 2>;

// The rows that one round of a search compares for each bound.
constexpr size_t kProbesPerBound = 7;

// Returns the pattern's rows. compare_all(rows, orders) compares each row's suffix with the
// pattern, as memcmp does. The order is 0 if the suffix starts with the pattern.
template <class CompareAll>
Range narrow_bounds(RowBounds bounds, CompareAll compare_all) {
  const auto spread = [](Range range, uint64_t* rows) {
    const uint64_t size = range.size();
    for (uint64_t i = 0; i < kProbesPerBound; ++i)
      rows[i] =
          range.begin + (size <= kProbesPerBound ? i : size * (i + 1) / (kProbesPerBound + 1));
    return std::min(size, kProbesPerBound);
  };
  const auto cut = [](Range& range, uint64_t row, bool bound_is_later) {
    range = {bound_is_later ? std::max(range.begin, row + 1) : range.begin,
             bound_is_later ? range.end : std::min(range.end, row)};
  };
  auto& [first, last] = bounds;
  while (!first.empty() || !last.empty()) {
    std::array<uint64_t, 2 * kProbesPerBound> rows;
    std::array<int, 2 * kProbesPerBound> orders;
    size_t probes = spread(first, rows.data());
    if (last != first) probes += spread(last, rows.data() + probes);
    compare_all(std::span(rows).first(probes), orders.data());
    for (size_t i = 0; i < probes; ++i) {
      cut(first, rows[i], orders[i] < 0);
      cut(last, rows[i], orders[i] <= 0);
    }
  }
  return {first.begin, last.begin};
}

class Bisection {
 public:
  Bisection() = default;
  Bisection(Text& text, const Job& job) : key_of_(text.counts(job)), text_(text.keep()) {}

  // Call this before any search.
  void take_keys(uint64_t rows_per_key, const std::function<uint64_t(uint64_t row)>& position_at,
                 const Job& job);

  // Of the text.
  uint64_t length() const { return text_.size(); }
  void extract(std::span<const Piece> pieces) const;

  RowBounds narrow_by_keys(Bytes pattern) const;

  // The pattern's rows. `positions` has operator[] and prefetch for those within the bounds.
  template <class Positions>
  Range narrow(Bytes pattern, RowBounds bounds, const Positions& positions) const {
    return narrow_bounds(bounds, [&](std::span<uint64_t> rows, int* orders) {
      std::array<uint64_t, 2 * kProbesPerBound> starts;
      for (const uint64_t row : rows) positions.prefetch(row);
      for (size_t i = 0; i < rows.size(); ++i) {
        starts[i] = positions[rows[i]];
        text_.prefetch(starts[i]);
        text_.prefetch(starts[i] + std::min<size_t>(pattern.size() - 1, kCacheLine));
      }
      for (size_t i = 0; i < rows.size(); ++i) orders[i] = compare(starts[i], pattern);
    });
  }

  void fields(Fields& field) {
    field("text", text_);
    field("rows_per_key", rows_per_key_);
    field("key_of", key_of_);
    field("keys", keys_);
    field("top_keys", top_keys_);
  }

 private:
  static constexpr uint64_t kKeysPerTopKey = 64;

  // The order of the suffix at `start` and the pattern; 0 if it starts with the pattern.
  int compare(uint64_t start, Bytes pattern) const {
    Room room;
    const Bytes suffix = text_.view(start, pattern.size(), room);
    const int order = std::memcmp(suffix.data(), pattern.data(), suffix.size());
    return order == 0 && suffix.size() < pattern.size() ? -1 : order;
  }

  SortKeys key_of_;
  Array<uint8_t> text_;
  uint64_t rows_per_key_ = 0;
  Array<uint64_t> keys_;
  Array<uint64_t> top_keys_;  // few enough to stay in cache
};

// The base of engines that store the plain text. A subclass supplies the suffix array.
class BisectingEngine : public Engine, private RowLocator {
 public:
  explicit BisectingEngine(Basics basics) : length_(basics.length) {}

  explicit BisectingEngine(const Build& build)
      : length_(build.basics.length), bisection_(build.text, build.job) {}

  uint64_t count(Bytes pattern) const final { return find(pattern).size(); }

  AnyLocator locator() const final { return this; }

  void extract(std::span<const Piece> pieces) const final { bisection_.extract(pieces); }

  Costs costs() const final { return {60, 5, 100, 0.1}; }
  bool keeps_plain_text() const final { return true; }

  void fields(Fields& field) override {
    bisection_.fields(field);
    field.require(bisection_.length() == length_, "text");
  }

 protected:
  const Bisection& bisection() const { return bisection_; }
  Bisection& bisection() { return bisection_; }
  CpuLevel cpu() const { return cpu_; }

 private:
  virtual Range find(Bytes pattern) const = 0;
  FoundRows find_rows(Bytes pattern) const final { return {find(pattern)}; }

  CpuLevel cpu_ = chosen_cpu_level();
  uint64_t length_;
  Bisection bisection_;
};

}  // namespace calzone
