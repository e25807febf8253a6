#include "src/construct/sort/induced_sort.hpp"

#include <functional>
#include <optional>

#include "src/base/pages.hpp"
#include "src/construct/sort/byte_induction.hpp"
#include "src/construct/sort/key_sort.hpp"
#include "src/construct/sort/lms.hpp"
#include "src/construct/sort/name_induction.hpp"
#include "src/construct/sort/reduction.hpp"
#include "src/construct/sort/substring_table.hpp"

namespace calzone {
namespace {

struct TooLittleRoom : std::exception {};

// At a lower rate, most LMS substrings have a position that must be kept.
bool gains_from_copies(uint64_t kept_rate) { return kept_rate == 0 || kept_rate >= 8; }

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
    const uint64_t rate = request_.kept_rate;
    constexpr uint64_t kCodes = kFirstCode<Entry, kHasSpareBit>;
    std::optional<TableNames> names =
        name_by_table(text, lms, rows.last(count), rows.first(length - count),
                      gains_from_copies(rate) && length + 257 <= kCodes, sorting_);
    touch(rows.first(names ? count : 2 * count));
    SubstringCopies copies;
    if (names) {
      lms = {};
      copies = std::move(names->copies);
      Reduction<Entry> reduction(std::move(names->buckets), count, rows, sorting_);
      recurse(text.size(), reduction, {}, all.part(0.15, 0.75), [&](Entry* out) {
        const Marks again = find_lms(text, sorting_);
        copies.empty() ? again.list(out, sorting_)
                       : copies.list_entries(text, again, rate, kCodes, out, sorting_);
      });
    } else {
      sort_lms(text, 8, std::move(lms), rows, {}, all.part(0.15, 0.75));
    }
    sorting_.begin(all.part(0.75, 1), 2 * length);
    touch(rows.subspan(count, length - 2 * count));
    induction.sort_suffixes(count, rate, copies);
  }

  void sort_integers(std::span<const Entry> text, uint64_t alphabet, Entries rows) {
    const Entries counts = rows.first(alphabet);
    clear(counts, sorting_);
    for (const uint64_t symbol : text) ++counts[symbol];
    Marks buckets(text.size(), sorting_);
    for (uint64_t symbol = 0, row = 0; symbol < alphabet; row += counts[symbol++]) buckets.set(row);
    buckets.finish(sorting_);
    sort_names(text, rows, buckets, {}, {});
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
    sorting_.begin(share.part(0, 0.02), 2 * length);
    Marks lms = find_lms(text, sorting_);
    const uint64_t count = lms.count();
    if (count == 0) return sort_without_lms(text, rows);
    const uint64_t needed = buckets.count() + 1;
    if (request_.may_give_up && needed > std::max(spare.size(), most_buckets_))
      throw TooLittleRoom();
    sort_lms(text, bits_for(buckets.count() - 1), std::move(lms), rows, spare,
             share.part(0.02, 0.7));
    sorting_.begin(share.part(0.7, 1), 5 * length + count);
    const Buffer<Entry> own(spare.size() < needed ? needed : 0);
    NameInduction<Entry>(text, rows, buckets,
                         spare.size() < needed ? own.span() : spare.first(needed), sorting_)
        .sort_suffixes(count);
  }

  // Puts the LMS positions in the first rows, in the order of their suffixes.
  template <class Symbol>
  void sort_lms(std::span<const Symbol> text, unsigned symbol_bits, Marks lms, Entries rows,
                Entries spare, ProgressRange share) {
    const uint64_t count = lms.count();
    sorting_.begin(share.part(0, 0.6), 2 * text.size() + 4 * count);
    const KeyedText<Symbol> keyed(text, symbol_bits);
    const unsigned position_bits = std::max(bits_for(text.size()), request_.least_position_bits);
    Marks starts = KeySort(keyed, lms, rows, position_bits, sorting_).sort();
    if (starts.count() == count) return;
    Reduction<Entry> reduction(std::move(lms), std::move(starts), rows, sorting_);
    recurse(text.size(), reduction, spare, share.part(0.6, 1),
            [&](Entry* out) { find_lms(text, sorting_).list(out, sorting_); });
  }

  // See Reduction::expand for `list`.
  void recurse(uint64_t length, Reduction<Entry>& reduction, Entries spare, ProgressRange share,
               const std::function<void(Entry* out)>& list) {
    sort_names(reduction.text(), reduction.sorted(), reduction.buckets(),
               reduction.unused().size() > spare.size() ? reduction.unused() : spare,
               share.part(0, 0.92));
    sorting_.begin(share.part(0.92, 1), 3 * length + reduction.text().size());
    reduction.expand(list);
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
  // The copies save more than the flags do.
  const uint64_t flagged =
      gains_from_copies(request.kept_rate) ? kFirstCode<uint32_t, true> : kTopBit<uint32_t>;
  if (request.may_use_spare_bit && text.size() + 257 <= flagged)
    return sort_levels<true>(text, rows, request, job);
  return sort_levels<false>(text, rows, request, job);
}

bool induced_sort(Bytes text, std::span<Uint40> rows, const SortRequest& request, const Job& job) {
  return text.size() + 257 <= kTopBit<Uint40> && sort_levels<true>(text, rows, request, job);
}

void induced_sort(std::span<const uint32_t> text, uint64_t alphabet, std::span<uint32_t> rows,
                  const Job& job) {
  const SortRequest request;
  if (!text.empty())
    Levels<uint32_t>(text.size(), request, job).sort_integers(text, alphabet, rows);
}

}  // namespace calzone
