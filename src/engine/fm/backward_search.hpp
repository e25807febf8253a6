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

  // Returns the places of the pattern's rows. Calls passed(places, number of bytes still to match)
  // after the table lookup and after each step.
  template <class Passed>
  [[gnu::always_inline]] Range find_places(Bytes pattern, Passed passed) const {
    size_t left = pattern.size();
    const uint64_t entry = table_.entry(pattern);
    if constexpr (Bwt::kOffers.has_places) {
      if (bwt_.waits_for_memory()) return find_with_scout(pattern, entry, passed);
    }
    Range places = places_of(bwt_, start(entry, left));
    if (entry != ShortStrings::kNoEntry) passed(places, left);
    [[maybe_unused]] size_t prefetch_at = left;
    while (left > 0 && !places.empty()) {
      if constexpr (Bwt::kOffers.prefetches_ahead) {
        if (left == prefetch_at) prefetch_at -= bwt_.prefetch_ahead(places, pattern.first(left));
      }
      places = extend_places(bwt_, places, pattern[--left]);
      passed(places, left);
    }
    return places;
  }

  // The same with rows.
  template <class Passed>
  [[gnu::always_inline]] Rows find(Bytes pattern, Passed passed) const {
    return within_text(rows_at(bwt_, find_places(pattern, [&](Range places, size_t left) {
                                 passed(rows_at(bwt_, places), left);
                               })));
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

  static constexpr size_t kLeastScouted = 10;
  static constexpr size_t kLongestScouted = 96;

  // Takes the bytes of a table's entry from `left`, and returns their rows.
  [[gnu::always_inline]] Rows start(uint64_t entry, size_t& left) const {
    if (entry == ShortStrings::kNoEntry) return all_;
    left -= table_.length();
    return table_.rows(entry);
  }

  // Each step waits for memory. So a second search, the scout, starts further on in the pattern and
  // steps in turn with the first. Its rows soon lie beside those that the first will reach, which
  // then finds them in cache.
  template <class Passed>
  [[gnu::always_inline]] Range find_with_scout(Bytes pattern, uint64_t entry, Passed passed) const {
    size_t left = pattern.size();
    Range places;
    // The scout covers the bytes from `end` up to scout_left.
    for (size_t end = left;;) {
      const bool is_first = left == pattern.size();
      const size_t size = std::min(end, kLongestScouted);
      size_t scout_left = end - size / 2 + std::min<size_t>(size / 2, 1);
      end -= size;
      const uint64_t scout_entry =
          size < kLeastScouted ? ShortStrings::kNoEntry : table_.entry(pattern.first(scout_left));
      std::array<Range, 2> starts = {};
      if (is_first) starts[0] = start(entry, left);
      if (scout_entry == ShortStrings::kNoEntry) {
        scout_left = end;
      } else {
        starts[1] = start(scout_entry, scout_left);
      }
      bwt_.to_places(starts);
      if (is_first) places = starts[0].empty() ? Range{} : starts[0];
      if (is_first && entry != ShortStrings::kNoEntry) passed(places, left);
      for (Range scout = starts[1].empty() ? Range{} : starts[1]; left > end && !places.empty();) {
        places = bwt_.jump(places, pattern[--left]);
        if (scout_left > end) {
          if ((scout = bwt_.settle(scout)).empty()) return {};
          scout = bwt_.jump(scout, pattern[--scout_left]);
        }
        passed(places = bwt_.settle(places), left);
      }
      if (left == 0 || places.empty()) return places;
    }
  }

  Rows all_;
  Bwt bwt_;
  ShortStrings table_;
};

}  // namespace calzone
