#include "src/construct/sort/induced_sort.hpp"

#include <optional>

#include "src/base/pages.hpp"
#include "src/construct/sort/byte_induction.hpp"
#include "src/construct/sort/lms.hpp"
#include "src/construct/sort/name_induction.hpp"
#include "src/construct/sort/sorted_names.hpp"
#include "src/construct/sort/substring_table.hpp"

namespace calzone {
namespace {

struct TooLittleRoom : std::exception {};

// The recursion of SA-IS. Each level assigns names to the LMS substrings of its text. The names
// form the next level's text. That text is stored in the last rows while its suffixes are sorted in
// the first rows. The rows in between are free.
template <class Entry>
class Levels {
  using Entries = std::span<Entry>;

 public:
  Levels(uint64_t length, const SortRequest& request, const Job& job)
      : request_(request),
        most_buckets_(length / 32 + request.grain),
        sorting_(length, request.grain, job) {}

  template <bool kHasSpareBit>
  void sort(Bytes text, Entries rows) {
    const uint64_t length = text.size();
    const ProgressRange all;
    sorting_.begin(all.part(0, 0.15), 4 * length);
    Marks lms = find_lms(text, sorting_);
    const uint64_t count = lms.count();
    if (count == 0) {
      touch(rows);
      return sort_without_lms(text, rows);
    }
    ByteInduction<Entry, kHasSpareBit> induction(text, rows, sorting_);
    touch(rows.last(count));
    std::optional<Marks> buckets =
        name_by_table(text, lms, rows.last(count), rows.first(length - count), sorting_);
    touch(rows.first(buckets ? count : length));
    const ProgressRange reduced = all.part(buckets ? 0.15 : 0.4, 0.75);
    if (!buckets) {
      sorting_.begin(all.part(0.15, 0.4), 4 * length);
      induction.sort_substrings(lms);
      buckets = name_sorted(text, lms, rows);
    }
    lms = {};
    sort_lms(text, rows, count, std::move(buckets), {}, reduced);
    sorting_.begin(all.part(0.75, 1), 2 * length);
    touch(rows.subspan(count, length - 2 * count));
    induction.sort_suffixes(count, request_.kept_rate);
  }

 private:
  void touch(Entries unused) const {
    touch_pages(unused.data(), unused.size_bytes(), sorting_.job());
  }

  // A text with no LMS suffix rises and then falls, so its suffixes ascend from both ends.
  template <class Symbol>
  void sort_without_lms(std::span<const Symbol> text, Entries rows) {
    for (uint64_t first = 0, left = 0, right = text.size() - 1; first < rows.size();
         first += sorting_.grain()) {
      const Entries some = rows.subspan(first, std::min(sorting_.grain(), rows.size() - first));
      for (Entry& row : some)
        row = static_cast<Entry>(text[right] <= text[left] ? right-- : left++);
      sorting_.pass(some.size());
    }
  }

  // `buckets` marks the first row of each symbol's bucket.
  void sort_names(std::span<const Entry> text, Entries rows, const Marks& buckets, Entries spare,
                  ProgressRange share) {
    const uint64_t length = text.size();
    sorting_.begin(share.part(0, 0.35), 10 * length);
    Marks lms = find_lms(text, sorting_);
    const uint64_t count = lms.count();
    if (count == 0) return sort_without_lms(text, rows);
    Marks seeds;
    induce(text, rows, buckets, spare,
           [&](NameInduction<Entry>& induction) { seeds = induction.sort_substrings(lms); });
    std::optional<Marks> names = name_sorted(text, lms, rows);
    lms = {};
    sort_lms(text, rows, count, std::move(names), spare, share.part(0.35, 0.75));
    sorting_.begin(share.part(0.75, 1), 5 * length);
    induce(text, rows, buckets, spare,
           [&](NameInduction<Entry>& induction) { induction.sort_suffixes(seeds); });
  }

  template <class Use>
  void induce(std::span<const Entry> text, Entries rows, const Marks& buckets, Entries spare,
              Use use) {
    const uint64_t needed = buckets.count() + 1;
    if (request_.may_give_up && needed > std::max(spare.size(), most_buckets_))
      throw TooLittleRoom();
    const Buffer<Entry> own(spare.size() < needed ? needed : 0);
    NameInduction<Entry> induction(
        text, rows, buckets, spare.size() < needed ? own.span() : spare.first(needed), sorting_);
    use(induction);
  }

  // Returns the buckets of the reduced text. If all substrings differ it returns nothing, and the
  // first rows hold that text's suffix array already.
  template <class Symbol>
  std::optional<Marks> name_sorted(std::span<const Symbol> text, const Marks& lms, Entries rows) {
    const Entries sorted = rows.first(lms.count());
    Marks groups = find_groups(text, lms, sorted, sorting_);
    if (groups.count() == sorted.size()) return std::nullopt;
    write_names<Entry>(sorted, groups, rows.last(sorted.size()), sorting_);
    return groups;
  }

  // Puts the `count` LMS positions in the first rows, in the order of their suffixes.
  template <class Symbol>
  void sort_lms(std::span<const Symbol> text, Entries rows, uint64_t count,
                std::optional<Marks> buckets, Entries spare, ProgressRange share) {
    const Entries sorted = rows.first(count);
    const Entries last = rows.last(count);
    if (buckets) {
      const Entries between = rows.subspan(count, rows.size() - 2 * count);
      sort_names(last, sorted, *buckets, between.size() > spare.size() ? between : spare,
                 share.part(0, 0.92));
      buckets.reset();
    }
    sorting_.begin(share.part(0.92, 1), 3 * text.size() + count);
    find_lms(text, sorting_).list(last.data(), sorting_);
    sorting_.for_chunks(count, [&](Range chunk, unsigned /*member*/) {
      Entry* const own = &sorted[chunk.begin];
      for_each_ahead(
          chunk.size(), [&](size_t at) { prefetch(&last[own[at]]); },
          [&](size_t at) { own[at] = last[own[at]]; });
    });
  }

  const SortRequest& request_;
  uint64_t most_buckets_;  // the most bucket counters to allocate if the sort may give up
  Sorting sorting_;
};

template <bool kHasSpareBit, class Entry>
bool sort_levels(Bytes text, std::span<Entry> rows, const SortRequest& request, const Job& job) {
  try {
    if (!text.empty())
      Levels<Entry>(text.size(), request, job).template sort<kHasSpareBit>(text, rows);
    return true;
  } catch (const TooLittleRoom&) {
    return false;
  }
}

}  // namespace

bool induced_sort(Bytes text, std::span<uint32_t> rows, const SortRequest& request,
                  const Job& job) {
  if (request.may_use_spare_bit && text.size() + 257 <= kTopBit<uint32_t>)
    return sort_levels<true>(text, rows, request, job);
  return sort_levels<false>(text, rows, request, job);
}

bool induced_sort(Bytes text, std::span<Uint40> rows, const SortRequest& request, const Job& job) {
  return text.size() + 257 <= kTopBit<Uint40> && sort_levels<true>(text, rows, request, job);
}

}  // namespace calzone
