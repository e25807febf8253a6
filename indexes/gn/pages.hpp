// A sequence of units (rows, or bytes of the text), coded in pages that can be decoded
// independently. Only the number of each page's first unit stays in memory.
//
// A page consists of a fixed-size head, pieces, zero padding and a checksum. A piece consists of
// its size and its number of units, in 16 bits each, followed by its bytes.
#pragma once

#include <functional>

#include "src/base/error.hpp"
#include "src/base/range.hpp"
#include "src/file/page_cache.hpp"
#include "src/file/spool.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {

constexpr uint64_t kLeastPageSize = 4 * kKiB;
constexpr uint64_t kMostPageSize = 64 * kKiB;

// Gives each paged section of an index its own range of cache keys.
enum class PagesOf : uint64_t { kBwt, kPositions, kText };

class Pages {
 public:
  class Writer;
  class Reader;

  struct Piece {
    Range units;
    Range bytes;  // within the page
  };

  explicit Pages(PagesOf kind) { section_.first_key = static_cast<uint64_t>(kind) << 48; }

  uint64_t page_size() const { return section_.page_size; }

  // Calls visit(piece) for the pieces of page `number` that start before the unit `end`.
  template <class Visit>
  void for_each_piece(const Page& page, uint64_t number, uint64_t end, Visit visit) const {
    Piece piece = {{0, firsts_[number]}, {0, head_size_}};
    while (piece.units.end < std::min(end, firsts_[number + 1])) {
      const auto [size, units] = page.load<PieceHead>(piece.bytes.end);
      const uint64_t start = piece.bytes.end + sizeof(PieceHead);
      if (start + size > page.size()) fail_damaged();
      piece = {{piece.units.end, piece.units.end + units}, {start, start + size}};
      visit(piece);
    }
  }

  void fields(Fields& field);

 private:
  struct PieceHead {
    uint16_t size;
    uint16_t units;
  };

  uint64_t page_of(uint64_t unit) const;

  PagedSection section_;
  uint64_t head_size_ = 0;
  Packed firsts_;  // each page's first unit, followed by the number of units
};

// Reads pages for one query. It retains the last page, because the next range often starts there.
class Pages::Reader {
 public:
  using Visit = std::function<void(size_t range, const Page& page, uint64_t number)>;

  Reader(const Pages& pages, const PageCache& cache) : pages_(pages), cache_(cache) {}

  // Visits the pages of each range of units, in order. Many are fetched at a time.
  void for_each_page(std::span<const Range> ranges, const Visit& visit);

 private:
  struct Wanted {
    size_t range;
    uint64_t number;
  };

  void serve(std::span<const Wanted> wanted, const Visit& visit);

  const Pages& pages_;
  const PageCache& cache_;
  uint64_t last_number_ = UINT64_MAX;
  Page last_page_;
};

class Pages::Writer {
 public:
  Writer(PagesOf kind, uint64_t page_size, uint64_t head_size, const std::string& folder);

  // The largest piece that the page can still take; 0 before the first.
  uint64_t room() const { return page_.size() - std::min(page_.size(), used_ + kOverhead); }
  // The same for a new page.
  uint64_t whole_room() const { return page_.size() - pages_.head_size_ - kOverhead; }

  void begin_page(Bytes head = {});
  void add(Bytes piece, uint64_t units);

  Pages finish() &&;

 private:
  static constexpr uint64_t kOverhead = sizeof(PieceHead) + kPageChecksumSize;

  void end_page();

  Pages pages_;
  Spool spool_;
  std::vector<uint8_t> page_;
  uint64_t used_;
  std::vector<uint64_t> firsts_;
  uint64_t units_ = 0;
};

}  // namespace calzone
