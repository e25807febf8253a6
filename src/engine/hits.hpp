// The sink for the positions of occurrences. Locators write straight into its memory. It cuts a
// page from the positions, and then keeps them or passes them on.
#pragma once

#include <functional>
#include <span>

#include "src/base/memory.hpp"
#include "src/base/range.hpp"

namespace calzone {

// A stretch of a pattern's matches, in the order in which they are found.
struct HitPage {
  uint64_t skip = 0;
  uint64_t most = UINT64_MAX;

  bool is_whole() const { return skip == 0 && most == UINT64_MAX; }
  uint64_t end() const { return skip + std::min(most, UINT64_MAX - skip); }

  // Returns the part of the next matches that lies in the page, and moves past them.
  Range cut(Range next) {
    const uint64_t skipped = std::min(skip, next.size());
    const uint64_t taken = std::min(most, next.size() - skipped);
    skip -= skipped;
    most -= taken;
    return {next.begin + skipped, next.begin + skipped + taken};
  }
};

class Hits {
 public:
  // Returns false to stop.
  using Receive = std::function<bool(std::span<const uint64_t> positions)>;
  // Changes positions in place, and returns how many it has kept at the front.
  using Filter = std::function<size_t(std::span<uint64_t> positions)>;

  // Collects all positions in a block from malloc.
  Hits() = default;
  // Fills an array, and then stops.
  explicit Hits(std::span<uint64_t> array) : memory_(array), page_{0, array.size()} {}
  // Passes the positions on in pieces.
  explicit Hits(Receive receive, HitPage page = {}) : receive_(std::move(receive)), page_(page) {}

  // The filter applies to the positions that follow, before the page is cut from them.
  void set_filter(Filter filter, bool may_drop) {
    filter_ = std::move(filter);
    may_drop_ = may_drop;
  }

  const HitPage& page() const { return page_; }
  bool is_open() const { return page_.most > 0; }

  // Returns the rows that remain to be located, after skipping what can be skipped unseen.
  Range skip(Range rows) {
    const uint64_t skipped = may_drop_ ? 0 : std::min(page_.skip, rows.size());
    page_.skip -= skipped;
    return {rows.begin + skipped, rows.end};
  }

  // Returns a buffer for at most `wanted` positions, which the locator must fill. It is large
  // enough to keep `threads` busy. An empty buffer tells the locator to stop.
  std::span<uint64_t> room(uint64_t wanted, unsigned threads = 1);
  void filled(std::span<uint64_t> positions);

  // The positions that have been kept.
  std::span<uint64_t> positions() const { return memory_.first(size_); }
  // Returns the block from malloc, or null if there are no positions.
  uint64_t* release() { return size_ == 0 ? nullptr : block_.release(); }

 private:
  std::span<uint64_t> memory_;
  Malloced<uint64_t> block_;
  size_t size_ = 0;
  Receive receive_;
  HitPage page_;
  Filter filter_;
  bool may_drop_ = false;
};

}  // namespace calzone
