// Maps each sample number to the id of the leaf that contains the sample.
//
// Sample numbers are never reused. The table is therefore divided into pages, and a page is freed
// when its last sample is removed.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "src/base/bits.hpp"
#include "src/base/range.hpp"

namespace calzone {

class SampleLeaves {
 public:
  uint32_t& operator[](uint64_t sample) {
    return pages_[sample / kPageSize]->leaves[sample % kPageSize];
  }

  uint64_t memory() const { return pages_.capacity() * sizeof(pages_[0]) + made_ * sizeof(Page); }

  // If it throws, no sample has been added.
  void add(Range samples) {
    pages_.resize(std::max(pages_.size(), divide_up(samples.end, kPageSize)));
    for_each_page(samples, [&](std::unique_ptr<Page>& page, uint64_t /*share*/) {
      if (page != nullptr) return;
      page = std::make_unique<Page>();
      ++made_;
    });
    for_each_page(samples,
                  [](std::unique_ptr<Page>& page, uint64_t share) { page->used += share; });
  }

  void remove(Range samples) noexcept {
    for_each_page(samples, [&](std::unique_ptr<Page>& page, uint64_t share) {
      if ((page->used -= share) > 0) return;
      page.reset();
      --made_;
    });
  }

 private:
  static constexpr uint64_t kPageSize = 128;

  struct Page {
    std::array<uint32_t, kPageSize> leaves;
    uint64_t used;
  };

  // Calls visit(page, the number of `samples` in it).
  template <class Visit>
  void for_each_page(Range samples, Visit visit) {
    for (uint64_t page = samples.begin / kPageSize; page * kPageSize < samples.end; ++page)
      visit(pages_[page], overlap(samples, {page * kPageSize, (page + 1) * kPageSize}).size());
  }

  std::vector<std::unique_ptr<Page>> pages_;
  uint64_t made_ = 0;
};

}  // namespace calzone
