// Maps the number of each mark to the id of the leaf that contains it.
//
// Numbers are never reused. The table is therefore divided into pages, and a page is freed when its
// last number is removed. An id takes two bytes, and two more once there are 2^16 leaves.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "src/base/bits.hpp"
#include "src/base/range.hpp"

namespace calzone {

class MarkHomes {
 public:
  uint32_t leaf_of(uint64_t mark) const {
    const Page& page = *pages_[mark / kPageSize];
    return page.low[mark % kPageSize] |
           (is_wide_ ? uint32_t{(*page.high)[mark % kPageSize]} << 16 : 0);
  }

  void set(uint64_t mark, uint32_t leaf) noexcept {
    Page& page = *pages_[mark / kPageSize];
    page.low[mark % kPageSize] = static_cast<uint16_t>(leaf);
    if (is_wide_) (*page.high)[mark % kPageSize] = static_cast<uint16_t>(leaf >> 16);
  }

  // Makes room for the ids below `leaves`.
  void reserve_ids(uint64_t leaves) {
    if (is_wide_ || leaves <= 1 << 16) return;
    for (const std::unique_ptr<Page>& page : pages_) {
      if (page != nullptr) page->high = std::make_unique<Halves>();
    }
    is_wide_ = true;
  }

  uint64_t memory() const {
    return pages_.capacity() * sizeof(pages_[0]) +
           made_ * (sizeof(Page) + (is_wide_ ? sizeof(Halves) : 0));
  }

  // If it throws, no number has been added.
  void add(Range marks) {
    pages_.resize(std::max(pages_.size(), divide_up(marks.end, kPageSize)));
    for_each_page(marks, [&](std::unique_ptr<Page>& page, uint64_t /*share*/) {
      if (page != nullptr) return;
      page = std::make_unique<Page>(Page{{}, is_wide_ ? std::make_unique<Halves>() : nullptr, 0});
      ++made_;
    });
    for_each_page(marks, [](std::unique_ptr<Page>& page, uint64_t share) { page->used += share; });
  }

  void remove(Range marks) noexcept {
    for_each_page(marks, [&](std::unique_ptr<Page>& page, uint64_t share) {
      if ((page->used -= share) > 0) return;
      page.reset();
      --made_;
    });
  }

 private:
  static constexpr uint64_t kPageSize = 256;
  using Halves = std::array<uint16_t, kPageSize>;

  struct Page {
    Halves low;
    std::unique_ptr<Halves> high;
    uint64_t used;
  };

  // Calls visit(page, the number of `marks` in it).
  template <class Visit>
  void for_each_page(Range marks, Visit visit) {
    for (uint64_t page = marks.begin / kPageSize; page * kPageSize < marks.end; ++page)
      visit(pages_[page], overlap(marks, {page * kPageSize, (page + 1) * kPageSize}).size());
  }

  std::vector<std::unique_ptr<Page>> pages_;
  uint64_t made_ = 0;
  bool is_wide_ = false;
};

}  // namespace calzone
