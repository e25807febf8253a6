// Inducing the order of a text's suffixes from that of its LMS suffixes.
//
// Each scan processes one bucket at a time, in rounds. A round covers the rows that have been
// filled so far. Threads take chunks of the round and read the byte before each suffix. They then
// reserve space in the buckets, in chunk order, and fill that space in parallel.
#pragma once

#include <array>
#include <mutex>

#include "src/construct/sort/chunk_steps.hpp"
#include "src/construct/sort/scan_rule.hpp"

namespace calzone {

template <class Entry, bool kHasSpareBit>
class ByteInduction {
 public:
  // The text is not empty. Makes one pass.
  ByteInduction(Bytes text, std::span<Entry> rows, Sorting& sorting)
      : text_(text), rows_(rows), sorting_(sorting) {
    std::vector<Places> counts(sorting.team().size());
    sorting.for_chunks(text.size(), [&](Range chunk, unsigned member) {
      count(text.subspan(chunk.begin, chunk.size()), counts[member]);
    });
    for (size_t byte = 0; byte < kBytes; ++byte) {
      starts_[byte + 1] = starts_[byte];
      for (const Places& own : counts) starts_[byte + 1] += own[byte];
    }
    for (size_t member = 0; member < counts.size(); ++member)
      steps_.emplace_back(std::min(sorting_.grain(), text.size()), sorting.job().cpu());
    if (steps_.size() > 1) parcels_ = std::vector<Parcel>(3 * steps_.size());
    for (Parcel& parcel : parcels_) parcel.entries = Buffer<Entry>(sorting_.grain());
  }

  // The first `lms` rows must have the entries of the LMS suffixes, in order. See SortRequest for
  // `kept_rate`.
  void sort_suffixes(uint64_t lms, uint64_t kept_rate, const SubstringCopies& copies) {
    // This retains the positions that are multiples of the largest power of two that divides the
    // rate.
    const auto unkept = static_cast<Number>(~kept_rate & (kept_rate - 1));
    const auto length = static_cast<Number>(text_.size());
    Rule<true> up = {text_.data(), copies.bytes(), length + 1, unkept, 0};
    seed(lms, up);
    std::copy_n(starts_.begin(), kBytes, places_.begin());
    put_before(up, length);
    for (Number byte = 0; byte < kBytes; ++byte) {
      up.bound = byte;
      scan(up, starts_[byte], places_[byte]);
      scan(up, seeds_[byte], starts_[byte + 1]);
    }
    Rule<false> down = {text_.data(), copies.bytes(), length + 1, unkept, 0};
    std::copy_n(&starts_[1], kBytes, places_.begin());
    for (Number byte = kBytes; byte-- > 0;) {
      down.bound = byte + 1;
      scan(down, starts_[byte + 1], places_[byte]);
      down.bound = byte;
      scan(down, places_[byte], starts_[byte]);
    }
  }

 private:
  static constexpr size_t kBytes = 256;
  // A round with fewer rows is taken a row at a time.
  static constexpr uint64_t kLeastRound = 24;

  using Number = NativeEntry<Entry>;
  template <bool kUp>
  using Rule = ScanRule<Entry, kHasSpareBit, kUp>;
  using Places = std::array<uint64_t, kBytes>;

  // The entries that a chunk induces, grouped by bucket. Each chunk has a ticket, which is its
  // number in scan order.
  struct Parcel {
    WaitableCounter deliveries;
    bool is_ready = false;
    Places sizes{};
    Buffer<Entry> entries;
  };

  static void count(Bytes bytes, Places& counts) {
    // Four tables, so that a run of one byte does not wait for one counter.
    std::array<std::array<uint32_t, kBytes>, 4> tables{};
    size_t at = 0;
    for (; at + 4 <= bytes.size(); at += 4) {
      for (size_t table = 0; table < 4; ++table) ++tables[table][bytes[at + table]];
    }
    for (; at < bytes.size(); ++at) ++tables[0][bytes[at]];
    for (const auto& table : tables) {
      for (size_t byte = 0; byte < kBytes; ++byte) counts[byte] += table[byte];
    }
  }

  template <bool kUp>
  static const uint8_t* bytes_at(const Rule<kUp>& rule, Number place) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): it is the address of the text or of a copy
    return reinterpret_cast<const uint8_t*>(rule.address(place));
  }

  // Moves the first `lms` entries to the ends of their buckets.
  void seed(uint64_t lms, const Rule<true>& rule) {
    for (size_t byte = kBytes; byte-- > 0;) {
      const uint64_t first =
          partition_index(0, lms, [&](uint64_t row) { return *bytes_at(rule, rows_[row]) < byte; });
      seeds_[byte] = starts_[byte + 1] - (lms - first);
      std::memmove(rows_.data() + seeds_[byte], rows_.data() + first,
                   (lms - first) * sizeof(Entry));
      lms = first;
    }
  }

  // Induces the suffix before a place if the scan should, and returns its first byte.
  template <bool kUp>
  uint8_t put_before(const Rule<kUp>& rule, Number place) {
    const uint8_t* const bytes = bytes_at(rule, place);
    const uint8_t byte = bytes[-1];
    if (rule.induces(byte)) {
      ChunkSteps<Entry>::template put<kUp>(
          rows_.data(), places_[byte], rule.entry_for(place - 1, byte, place > 1 ? bytes[-2] : 0));
    }
    return byte;
  }

  // Processes the rows between `from` and `to`. `to` may advance during the scan.
  template <bool kUp>
  void scan(Rule<kUp> rule, uint64_t from, const uint64_t& to) {
    const auto filled = [&] { return kUp ? to - from : from - to; };
    while (filled() > 0) {
      uint64_t size = std::min(filled(), sorting_.entries_at_once());
      if (size >= kLeastRound) {
        take_round(rule, from, size);
        from = kUp ? from + size : from - size;
      } else {
        for (size = 0; size < sorting_.grain() && filled() > 0; ++size) {
          Entry& row = rows_[kUp ? from++ : --from];
          if (!rule.is_active(row)) continue;
          const Number place = rule.place_in(row);
          row = static_cast<Entry>(rule.left(place, put_before(rule, place)));
        }
      }
      sorting_.pass(size);
    }
  }

  template <bool kUp>
  void take_round(Rule<kUp> rule, uint64_t from, uint64_t size) {
    const uint64_t chunk_size =
        std::clamp(size / (4 * steps_.size()), sorting_.grain() / 8, sorting_.grain());
    const uint64_t first_ticket = next_ticket_;
    sorting_.share_out({0, size}, chunk_size, [&](Range chunk, unsigned member) {
      ChunkSteps<Entry>& steps = steps_[member];
      steps.induce(rule, rows_.subspan(kUp ? from + chunk.begin : from - chunk.end, chunk.size()));
      if (steps_.size() == 1 || size <= chunk_size)
        return steps.template deal<kUp>(rows_.data(), places_);
      const uint64_t ticket = first_ticket + chunk.begin / chunk_size;
      Parcel& parcel = parcel_for(ticket);
      parcel.deliveries.wait_for(ticket / parcels_.size());
      pack<kUp>(steps, parcel);
      deliver<kUp>(parcel);
    });
  }

  Parcel& parcel_for(uint64_t ticket) { return parcels_[ticket % parcels_.size()]; }

  template <bool kUp>
  static void pack(const ChunkSteps<Entry>& steps, Parcel& parcel) {
    parcel.sizes = {};
    count(steps.buckets(), parcel.sizes);
    Places next;
    for (size_t byte = 0, start = 0; byte < kBytes; start += parcel.sizes[byte++])
      next[byte] = kUp ? start : start + parcel.sizes[byte];
    steps.template deal<kUp>(parcel.entries.data(), next);
  }

  // Writes parcels to the buckets in ticket order. A parcel that is ready early is left for the
  // thread that delivers the previous parcel.
  template <bool kUp>
  void deliver(Parcel& packed) {
    std::unique_lock lock(mutex_);
    packed.is_ready = true;
    while (parcel_for(next_ticket_).is_ready) {
      Parcel& parcel = parcel_for(next_ticket_++);
      parcel.is_ready = false;
      Places places;
      for (size_t byte = 0; byte < kBytes; ++byte) {
        places[byte] = places_[byte] - (kUp ? 0 : parcel.sizes[byte]);
        places_[byte] = places[byte] + (kUp ? parcel.sizes[byte] : 0);
      }
      lock.unlock();
      for (size_t byte = 0; byte < kBytes; ++byte) {
        if (parcel.sizes[byte] > 0) prefetch(rows_.data() + places[byte]);
      }
      const Entry* from = parcel.entries.data();
      for (size_t byte = 0; byte < kBytes; from += parcel.sizes[byte++])
        std::copy_n(from, parcel.sizes[byte], rows_.data() + places[byte]);
      parcel.deliveries.advance();
      lock.lock();
    }
  }

  Bytes text_;
  std::span<Entry> rows_;
  Sorting& sorting_;
  std::array<uint64_t, kBytes + 1> starts_{};  // of the buckets
  Places seeds_{};                             // where each bucket's LMS positions start
  Places places_{};                            // where each bucket is filled up to, or down to
  std::vector<ChunkSteps<Entry>> steps_;
  std::vector<Parcel> parcels_;
  std::mutex mutex_;          // for `places_`, `next_ticket_` and whether parcels are ready
  uint64_t next_ticket_ = 0;  // to be delivered
};

}  // namespace calzone
