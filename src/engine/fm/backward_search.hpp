// Backward search (Ferragina and Manzini, 2000): the rows of a pattern's occurrences, found from
// its last byte to its first, over any representation of the BWT.
#pragma once

#include "src/engine/backend.hpp"
#include "src/engine/fm/representation.hpp"
#include "src/engine/fm/short_strings.hpp"

namespace calzone {

template <Representation Bwt>
class BackwardSearch {
 public:
  explicit BackwardSearch(uint64_t text_length) : all_{0, text_length + 1} {}

  BackwardSearch(Bwt bwt, Basics basics, const Job& job)
      : all_{0, basics.length + 1}, bwt_(std::move(bwt)) {
    const auto extend = [&](Rows rows, uint8_t byte) {
      if constexpr (Bwt::kOffers.releases_pages) bwt_.release_pages_periodically();
      return bwt_.extend(rows, byte);
    };
    const uint64_t samples =
        basics.sample_rate == 0 ? 0 : basics.length / std::max(basics.sample_rate, kUsualRate);
    table_ = ShortStrings(all_, extend,
                          (section_bytes(bwt_) + samples * kSampleBytes) / Bwt::kOffers.table_share,
                          job);
  }

  const Bwt& bwt() const { return bwt_; }
  const ShortStrings& table() const { return table_; }
  Rows all_rows() const { return all_; }

  // Returns the pattern's rows. Calls passed(rows, number of bytes still to match) after the table
  // lookup and after each step.
  template <class Passed>
  [[gnu::always_inline]] Rows find(Bytes pattern, Passed passed) const {
    Rows rows = all_;
    size_t left = pattern.size();
    if (const uint64_t entry = table_.entry(pattern); entry != ShortStrings::kNoEntry) {
      rows = table_.rows(entry);
      left -= table_.length();
      passed(rows, left);
    }
    Range places = places_of(bwt_, rows);
    [[maybe_unused]] size_t prefetch_at = left;
    while (left > 0 && !places.empty()) {
      if constexpr (Bwt::kOffers.prefetches_ahead) {
        if (left == prefetch_at) prefetch_at -= bwt_.prefetch_ahead(places, pattern.first(left));
      }
      places = extend_places(bwt_, places, pattern[--left]);
      passed(rows_at(bwt_, places), left);
    }
    return within_text(rows_at(bwt_, places));
  }

  [[gnu::always_inline]] Rows find(Bytes pattern) const {
    return find(pattern, [](Rows, size_t) {});
  }

  // Clamps rows to the text. This has an effect only in a damaged index.
  Rows within_text(Rows rows) const { return {rows.begin, std::min(rows.end, all_.end)}; }

  void fields(Fields& field) {
    field("bwt", bwt_);
    field("table", table_);
  }

 private:
  static constexpr uint64_t kSampleBytes = 4;
  static constexpr uint64_t kUsualRate = 64;

  Rows all_;
  Bwt bwt_;
  ShortStrings table_;
};

}  // namespace calzone
