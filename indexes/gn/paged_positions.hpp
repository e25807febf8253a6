// The locally compressed suffix array on disk (Gonzalez, 2008). It stores the differences between
// the positions of adjacent rows. A stretch of differences that is in the in-memory dictionary is
// replaced by its place there.
//
// Differences are modulo the number of rows. A piece starts with the position of the previous row.
// Tokens follow, in the Huffman code of the piece's batch of rows. A token is either the length of
// a stretch, followed by its place, or the magnitude of one difference, followed by its low bits.
#pragma once

#include "indexes/gn/dictionary.hpp"
#include "indexes/gn/pages.hpp"
#include "src/engine/engine.hpp"
#include "src/succinct/prefix_codes.hpp"

namespace calzone {

// Computes each row's position minus the position of the previous row. The batches must be passed
// in order.
class Differences {
 public:
  explicit Differences(uint64_t rows) : rows_(rows) {}

  // The result is valid until the next call.
  std::span<const uint64_t> of(std::span<const Row> batch);

 private:
  uint64_t rows_;
  uint64_t previous_ = 0;
  std::vector<uint64_t> values_;
};

class PagedPositions {
 public:
  // The memory needed to code one batch.
  static constexpr uint64_t kMemoryToBuild = 32 * SortedRows::kBatch;

  PagedPositions() = default;
  // `counts` are from an earlier scan of the rows. `capacity` is the dictionary's.
  PagedPositions(const SortedRows& rows, const PairCounts& counts, uint64_t capacity,
                 uint64_t page_size, const Job& job);

  Pages::Reader reader(const PageCache& cache) const { return {pages_, cache}; }
  void copy(Pages::Reader& reader, uint64_t first, std::span<uint64_t> out) const;

  void fields(Fields& field);

 private:
  class Writer;

  void decode(const Page& page, const Pages::Piece& piece, Range wanted, uint64_t* out) const;

  uint64_t rows_ = 0;
  uint64_t place_bits_ = 0;
  Packed dictionary_;
  PrefixCodes codes_;
  Pages pages_{PagesOf::kPositions};
};

}  // namespace calzone
