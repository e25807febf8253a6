// What an index of any backend answers. The caller has checked the arguments: patterns are not
// empty, and pieces lie within the text.
#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <string>
#include <vector>

#include "src/store/fields.hpp"
#include "util/bytes.hpp"
#include "util/range.hpp"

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

  // For an engine that then turns these rows into positions. The limits are those of locate_batch.
  void list_rows(std::span<const uint64_t> firsts, std::span<const uint64_t> counts,
                 uint64_t most_each, uint64_t most_in_all);
};

// A stretch of the text, and where its bytes go.
struct Piece {
  Range positions;
  uint8_t* out;
};

// Receives positions. The engine writes them straight into the receiver's room.
class Hits {
 public:
  virtual ~Hits() = default;

  // Room for at most `wanted` positions, which the engine then fills. None means stop.
  virtual std::span<uint64_t> room(uint64_t wanted) = 0;
  virtual void filled(std::span<const uint64_t> positions) = 0;
  // Gives how many of the next `available` positions the receiver passes over. An engine that can
  // skip them without finding them asks before `room`.
  virtual uint64_t skip(uint64_t /*available*/) { return 0; }

  // Gives the positions of `rows` through fill(first_row, room). False if told to stop.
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

// About how many nanoseconds an index takes on English text, where its steps overlap. Searches
// choose their plans by the ratios.
struct Costs {
  double step;        // for a byte of a pattern
  double occurrence;  // to locate one
  double piece;       // to start extracting somewhere
  double byte;        // to extract one

  // For an index that walks to samples, a byte a step.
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
  // Gives the first `most_each` positions that `locate` would, of each pattern in turn. It stops
  // before a pattern that would take the total past `most_in_all`. `out` is empty at first.
  virtual void locate_batch(const Batch& batch, uint64_t most_each, uint64_t most_in_all,
                            BatchHits& out) const;
  // Whether `locate` works at a sample rate of 0.
  virtual bool locates_without_samples() const { return false; }

  virtual Costs costs() const = 0;
  // Whether `extract` only copies.
  virtual bool keeps_plain_text() const { return false; }

  // Only an index that holds a BWT has one.
  virtual const Stepper* stepper() const { return nullptr; }
  // Only an index that changes has one.
  virtual Collection* collection() { return nullptr; }
  // Only an index that lives on disk has one.
  virtual PageCache* page_cache() { return nullptr; }

  // The backend's own options that shaped this index, each after a space: " arity=4".
  virtual std::string options() const { return {}; }

  virtual void fields(Fields& field) = 0;
};

}  // namespace calzone
