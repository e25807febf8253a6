// Sorts the LMS suffixes of a text by their first symbols, at least as far as their LMS substrings
// reach. They are distributed into buckets by the first bits of their keys, and then each thread
// sorts whole buckets.
#pragma once

#include "src/construct/sort/marks.hpp"
#include "src/construct/sort/tie_breaker.hpp"

namespace calzone {

template <class Symbol, class Entry>
class KeySort {
 public:
  // There is at least one LMS suffix. An item takes the room of two rows.
  KeySort(const KeyedText<Symbol>& text, const Marks& lms, std::span<Entry> rows,
          unsigned position_bits, Sorting& sorting)
      : text_(text),
        lms_(lms),
        rows_(rows),
        items_(first_words(rows, lms.count())),
        sorting_(sorting),
        position_bits_(position_bits),
        bucket_bits_(std::min(bits_for(items_.size() / 256 / sorting.team().size()), 16U)) {}

  // Leaves the positions in the first rows. Returns the rows that are not tied with the row before.
  Marks sort() {
    sort_buckets(distribute());
    return list_positions();
  }

 private:
  // Calls visit(places, bucket, position, key) for each LMS suffix. Each part of the text has its
  // own row of `places`.
  template <class Visit>
  void for_each_suffix(std::span<uint64_t> places, Visit visit) {
    const uint64_t parts = sorting_.team().size();
    const uint64_t at_once = sorting_.entries_at_once();
    for (uint64_t first = 0; first < text_.size(); first += at_once) {
      const Range all = {first, std::min(first + at_once, text_.size())};
      sorting_.share_out(all, at_once / parts, [&](Range chunk, unsigned /*member*/) {
        uint64_t* const own = &places[(chunk.begin - first) / (at_once / parts) << bucket_bits_];
        with_cpu(sorting_.job().cpu(), [&] {
          const KeyedText<Symbol> text = text_;
          const unsigned shift = 64 - bucket_bits_;
          const Visit local = visit;
          lms_.for_each_listed(chunk, [&](uint64_t position) {
            const uint64_t key = text.padded_key(position);
            local(own[key >> shift], position, key);
          });
        });
      });
      sorting_.pass(all.size());
    }
  }

  // Returns the bounds of the buckets.
  std::vector<uint64_t> distribute() {
    const uint64_t buckets = uint64_t{1} << bucket_bits_;
    const Buffer<uint64_t> places(buckets * sorting_.team().size());
    for_each_suffix(places.span(), [](uint64_t& count, uint64_t, uint64_t) { ++count; });
    std::vector<uint64_t> bounds = {0};
    for (uint64_t bucket = 0, next = 0; bucket < buckets; ++bucket) {
      for (uint64_t at = bucket; at < places.size(); at += buckets)
        next += std::exchange(places[at], next);
      if (next > bounds.back()) bounds.push_back(next);
    }
    for_each_suffix(places.span(), [items = items_.data(), skipped = bucket_bits_,
                                    kept = ~low_bits(position_bits_)](
                                       uint64_t& place, uint64_t position, uint64_t key) {
      uint64_t* const item = items + place++;
      *item = (key << skipped & kept) | position;
      prefetch(item + 8);
    });
    return bounds;
  }

  void sort_buckets(std::span<const uint64_t> bounds) {
    const uint64_t most_queued = std::bit_ceil(std::min(sorting_.grain() / 4, items_.size() + 1));
    std::vector<TieBreaker<Symbol>> breakers;
    breakers.reserve(sorting_.team().size());
    while (breakers.size() < sorting_.team().size())
      breakers.emplace_back(text_, items_, position_bits_, most_queued, sorting_.job().cpu());
    const uint64_t depth = text_.symbols_in(64 - position_bits_ + bucket_bits_);
    sorting_.for_uneven_chunks(items_.size(), [&](Range chunk, unsigned member) {
      breakers[member].sort_buckets({std::ranges::lower_bound(bounds, chunk.begin),
                                     std::ranges::lower_bound(bounds, chunk.end) + 1},
                                    depth);
    });
  }

  // Threads convert those items at once whose rows lie before them all.
  Marks list_positions() {
    Marks starts(items_.size(), sorting_);
    const auto convert = [&](Range chunk, unsigned /*member*/) {
      with_cpu(sorting_.job().cpu(), [&] {
        for (uint64_t first = chunk.begin; first < chunk.end; first += 64) {
          const uint64_t size = std::min<uint64_t>(64, chunk.end - first);
          std::array<uint64_t, 64> items;
          std::memcpy(items.data(), &items_[first], size * sizeof(uint64_t));
          starts.word(first / 64) =
              true_bits(size, [&](size_t at) { return items[at] < kTiedFlag; });
          std::transform(items.data(), items.data() + size, &rows_[first],
                         [](uint64_t item) { return static_cast<Entry>(item & ~kTiedFlag); });
        }
      });
    };
    for (uint64_t begin = 0, end = 0; begin < items_.size(); begin = end) {
      end = std::max(begin + sorting_.grain(), begin * sizeof(uint64_t) / sizeof(Entry) / 64 * 64);
      end = std::min(end, items_.size());
      sorting_.share_out({begin, end}, sorting_.grain(), convert);
      sorting_.pass(end - begin);
    }
    starts.finish(sorting_);
    return starts;
  }

  const KeyedText<Symbol>& text_;
  const Marks& lms_;
  std::span<Entry> rows_;
  std::span<uint64_t> items_;
  Sorting& sorting_;
  unsigned position_bits_;
  unsigned bucket_bits_;
};

}  // namespace calzone
