// The queries that every backend implements. The caller has checked the arguments: patterns are not
// empty, and pieces lie within the text.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <numeric>
#include <span>
#include <string>
#include <vector>

#include "src/base/bytes.hpp"
#include "src/base/range.hpp"
#include "src/file/fields.hpp"

namespace calzone {

class Collection;
class Hits;
class PageCache;
class Stepper;

struct Batch {
  std::span<const uint8_t* const> patterns;
  std::span<const size_t> lengths;

  size_t size() const { return patterns.size(); }
  Bytes operator[](size_t index) const { return {patterns[index], lengths[index]}; }
  uint64_t bytes() const { return std::accumulate(lengths.begin(), lengths.end(), uint64_t{0}); }
  Batch part(Range some) const {
    return {patterns.subspan(some.begin, some.size()), lengths.subspan(some.begin, some.size())};
  }
};

// A batch of one pattern.
class OnePattern {
 public:
  explicit OnePattern(Bytes pattern) : start_(pattern.data()), length_(pattern.size()) {}

  operator Batch() const { return {{&start_, 1}, {&length_, 1}}; }

 private:
  const uint8_t* start_;
  size_t length_;
};

// A stretch of the text, and where its bytes go.
struct Piece {
  Range positions;
  uint8_t* out;
};

// Calls visit(first row, stretch) for each stretch of consecutive rows.
template <class Visit>
void for_each_row_run(std::span<uint64_t> rows, Visit visit) {
  for (size_t size = 0; !(rows = rows.subspan(size)).empty(); visit(rows[0], rows.first(size))) {
    for (size = 1; size < rows.size() && rows[size] == rows[0] + size;) ++size;
  }
}

// The result of a search for one pattern.
struct FoundRows {
  static constexpr uint64_t kUnknown = UINT64_MAX;

  Range rows;
  // The positions of the first rows, if the search has come across them.
  std::array<uint64_t, 4> known = {kUnknown, kUnknown, kUnknown, kUnknown};
};

// Locates by turning rows of the suffix array into positions. Any rows can be chosen, so pages,
// samples and threads all work from one search.
class RowLocator {
 public:
  virtual ~RowLocator() = default;

  virtual FoundRows find_rows(Bytes pattern) const = 0;
  virtual void find_all_rows(const Batch& batch, std::span<Range> rows) const {
    for (size_t at = 0; at < batch.size(); ++at) rows[at] = find_rows(batch[at]).rows;
  }

  // Writes the positions of the rows from `first` on.
  virtual void locate_rows(uint64_t first, std::span<uint64_t> out) const = 0;
  // Returns a locate_rows for one thread that takes consecutive pieces. It may keep what it has
  // read.
  virtual std::function<void(uint64_t, std::span<uint64_t>)> row_reader() const {
    return [this](uint64_t first, std::span<uint64_t> out) { locate_rows(first, out); };
  }
  // Replaces rows by their positions.
  virtual void to_positions(std::span<uint64_t> rows) const {
    for_each_row_run(rows,
                     [&](uint64_t first, std::span<uint64_t> out) { locate_rows(first, out); });
  }
};

// Locates without rows. The positions come in an order that depends only on the pattern.
class StreamLocator {
 public:
  virtual ~StreamLocator() = default;

  virtual void stream(Bytes pattern, Hits& hits) const = 0;
};

// An engine's locator, which is of one kind or the other.
struct AnyLocator {
  AnyLocator(const RowLocator* locator) : rows(locator) {}
  AnyLocator(const StreamLocator* locator) : stream(locator) {}

  const RowLocator* rows = nullptr;
  const StreamLocator* stream = nullptr;
};

class Extractor {
 public:
  virtual ~Extractor() = default;

  virtual void extract(std::span<const Piece> pieces) const = 0;
};

// The approximate cost of each operation in nanoseconds, on English text and with interleaved
// steps. Searches choose their plans by the ratios.
struct Costs {
  double step;        // for a byte of a pattern
  double occurrence;  // to locate one
  double piece;       // to start extracting somewhere
  double byte;        // to extract one

  // The costs of an index that walks to suffix array samples, one byte per step.
  static Costs of_walks(double step, uint64_t sample_rate) {
    const double walk = step * static_cast<double>(std::min(sample_rate, kMaxTextLength)) / 2;
    return {step, walk, walk, step};
  }
};

class Engine : public Extractor {
 public:
  virtual uint64_t count(Bytes pattern) const = 0;
  virtual void count_batch(const Batch& batch, std::span<uint64_t> counts) const {
    for (size_t i = 0; i < batch.size(); ++i) counts[i] = count(batch[i]);
  }
  virtual AnyLocator locator() const = 0;
  // Whether the locator works at a sample rate of 0.
  virtual bool locates_without_samples() const { return false; }

  virtual Costs costs() const = 0;
  // Whether `extract` only copies.
  virtual bool keeps_plain_text() const { return false; }

  // Null unless the index has a BWT.
  virtual const Stepper* stepper() const { return nullptr; }
  // Null unless the index is dynamic.
  virtual Collection* collection() { return nullptr; }
  // Null unless the index is disk-based.
  virtual PageCache* page_cache() { return nullptr; }

  // Returns the backend's own options that this index was built with, each preceded by a space: "
  // arity=4".
  virtual std::string options() const { return {}; }

  virtual void fields(Fields& field) = 0;
};

}  // namespace calzone
