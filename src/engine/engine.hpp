// The queries that every backend implements. The caller has checked the arguments: patterns are not
// empty, and pieces lie within the text.
#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <string>
#include <vector>

#include "src/base/bytes.hpp"
#include "src/base/range.hpp"
#include "src/file/fields.hpp"

namespace calzone {

class Collection;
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

// The positions of the first patterns of a batch.
struct BatchHits {
  std::vector<uint64_t> positions;
  std::vector<size_t> ends;  // of each pattern's positions

  std::span<const uint64_t> of(size_t pattern) const {
    return std::span(positions).first(ends[pattern]).subspan(pattern == 0 ? 0 : ends[pattern - 1]);
  }

  // Fills `positions` with rows, which the engine then converts to positions. The limits are those
  // of locate_batch.
  void list_rows(std::span<const uint64_t> firsts, std::span<const uint64_t> counts,
                 uint64_t most_each, uint64_t most_in_all);
};

// A stretch of the text, and where its bytes go.
struct Piece {
  Range positions;
  uint8_t* out;
};

// Receives the positions of occurrences. The engine writes them directly into the receiver's
// buffer.
class Hits {
 public:
  virtual ~Hits() = default;

  // Returns a buffer for at most `wanted` positions, which the engine must fill. An empty buffer
  // tells the engine to stop.
  virtual std::span<uint64_t> room(uint64_t wanted) = 0;
  virtual void filled(std::span<const uint64_t> positions) = 0;
  // Returns how many of the next `available` positions the receiver skips. An engine that can skip
  // positions without locating them calls this before `room`.
  virtual uint64_t skip(uint64_t /*available*/) { return 0; }

  // Reports the positions of `rows`, which fill(first_row, buffer) computes. Returns false if the
  // receiver stopped early.
  template <class Fill>
  bool take_rows(Range rows, Fill fill) {
    rows.begin += skip(rows.size());
    while (!rows.empty()) {
      const std::span<uint64_t> out = room(rows.size());
      if (out.empty()) return false;
      fill(rows.begin, out);
      filled(out);
      rows.begin += out.size();
    }
    return true;
  }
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
  virtual void locate(Bytes pattern, Hits& hits) const = 0;
  // For each pattern in turn, appends the first `most_each` positions that `locate` would report.
  // Stops before a pattern that would make the total exceed `most_in_all`. `out` must be empty.
  virtual void locate_batch(const Batch& batch, uint64_t most_each, uint64_t most_in_all,
                            BatchHits& out) const;
  // Whether `locate` works at a sample rate of 0.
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
