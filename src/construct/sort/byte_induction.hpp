// Inducing the order of a text's suffixes from that of its LMS suffixes.
//
// Each scan processes one bucket at a time, in rounds. A round covers the rows that have been
// filled so far. Threads take chunks of the round and read the byte before each suffix. They then
// reserve space in the buckets, in chunk order, and fill that space in parallel.
//
// If the entries have a bit to spare, it flags the suffixes that follow an S suffix. Each scan then
// reads the text only for the rows that it induces from.
#pragma once

#include <array>
#include <mutex>

#include "src/base/bytes.hpp"
#include "src/construct/sort/entries.hpp"
#include "src/construct/sort/marks.hpp"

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
      buffers_.emplace_back(std::min(sorting.grain(), text.size()));
    if (buffers_.size() > 1) parcels_ = std::vector<Parcel>(3 * buffers_.size());
    for (Parcel& parcel : parcels_) parcel.entries = Buffer<Entry>(sorting.grain());
  }

  // Leaves the LMS positions in the first rows, in the order of their LMS substrings.
  void sort_substrings(const Marks& lms) {
    seed(lms);
    induce<kSubstrings>(0);
    drop_zeros(rows_, sorting_);
  }

  // The first `lms` rows must contain the LMS positions in suffix order. See SortRequest for
  // `kept_rate`.
  void sort_suffixes(uint64_t lms, uint64_t kept_rate) {
    for (size_t byte = kBytes; byte-- > 0;) {
      const uint64_t first =
          partition_index(0, lms, [&](uint64_t row) { return text_[rows_[row]] < byte; });
      seeds_[byte] = starts_[byte + 1] - (lms - first);
      std::memmove(rows_.data() + seeds_[byte], rows_.data() + first,
                   (lms - first) * sizeof(Entry));
      lms = first;
    }
    // This retains the positions that are multiples of the largest power of two that divides the
    // rate.
    induce<kSuffixes>(static_cast<Number>(~kept_rate & (kept_rate - 1)));
  }

 private:
  static constexpr size_t kBytes = 256;
  // A round with fewer rows is taken a row at a time.
  static constexpr uint64_t kLeastRound = 24;

  using Number = NativeEntry<Entry>;
  static constexpr Number kFlag = kHasSpareBit ? kTopBit<Entry> : 0;

  enum Aim { kSubstrings, kSuffixes };
  using Places = std::array<uint64_t, kBytes>;

  // One thread's buffers for one chunk.
  struct ThreadBuffers {
    explicit ThreadBuffers(size_t size) : active(size + 1), positions(size + 1), bytes(size + 1) {}

    Buffer<uint16_t> active;   // the rows to read the text for
    Buffer<Number> positions;  // their positions, and later the entries that they induce
    Buffer<uint8_t> bytes;     // the buckets of those entries
  };

  // The entries that a chunk induces, grouped by bucket. Each chunk has a ticket, which is its
  // number in scan order.
  struct Parcel {
    WaitableCounter deliveries;
    bool is_ready = false;
    Places sizes{};
    Buffer<Entry> entries;
  };

  // What a scan does with a row. It is a value, so that the loops keep it in registers.
  template <bool kUp, Aim kAim>
  struct Rule {
    const uint8_t* text;
    Number rows;
    Number unkept;  // the bits that no kept position has
    // A scan up induces into the buckets from this one on, and a scan down into those before it.
    Number bound;

    static Number position(Number entry) { return kUp ? entry : entry - kFlag; }
    bool is_active(Number entry) const { return position(entry) - 1 < rows - 1; }
    bool induces(uint8_t byte) const { return kFlag != 0 || kUp == (byte >= bound); }

    // The two bytes before a position may lie in two lines.
    void fetch(Number position) const {
      prefetch(text + position - 1);
      prefetch(text + position - 2);
    }

    Number finished(Number position, uint8_t byte_before) const {
      return pick((position & unkept) == 0, position, rows + byte_before);
    }

    // The entry for the suffix at `position`, which starts with `byte`.
    Number entry_for(Number position, uint8_t byte) const {
      if (position == 0) [[unlikely]] {
        return 0;
      }
      const uint8_t before = text[position - 1];
      if (kUp) return position | pick<Number>(before < byte, kFlag, 0);
      return pick(before <= byte, position | kFlag,
                  kAim == kSuffixes ? finished(position, before) : position);
    }

    // Rewrites a row that was read.
    void leave(Entry& row, Number position, uint8_t byte) const {
      const Number done = kAim == kSuffixes ? finished(position, byte) : 0;
      row = static_cast<Entry>(pick(induces(byte), done, position));
    }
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

  // Puts the LMS positions at the ends of their buckets, in any order.
  void seed(const Marks& lms) {
    std::copy_n(&starts_[1], kBytes, seeds_.begin());
    sorting_.for_chunks(text_.size(), [&](Range chunk, unsigned /*member*/) {
      Places places{};
      lms.for_each(chunk, [&](uint64_t position) { ++places[text_[position]]; });
      for (size_t byte = 0; byte < kBytes; ++byte) {
        if (places[byte] > 0) places[byte] = std::atomic_ref(seeds_[byte]).fetch_sub(places[byte]);
      }
      lms.for_each(chunk, [&](uint64_t position) {
        rows_[--places[text_[position]]] = static_cast<Entry>(position);
      });
    });
  }

  template <Aim kAim>
  void induce(Number unkept) {
    const auto length = static_cast<Number>(text_.size());
    Rule<true, kAim> up = {text_.data(), length + 1, unkept, 0};
    std::copy_n(starts_.begin(), kBytes, places_.begin());
    put<true>(text_.back(), up.entry_for(length - 1, text_.back()));
    for (Number byte = 0; byte < kBytes; ++byte) {
      up.bound = byte;
      scan(up, starts_[byte], places_[byte]);
      scan(up, seeds_[byte], starts_[byte + 1]);
    }
    Rule<false, kAim> down = {text_.data(), length + 1, unkept, 0};
    std::copy_n(&starts_[1], kBytes, places_.begin());
    for (Number byte = kBytes; byte-- > 0;) {
      down.bound = byte + 1;
      scan(down, starts_[byte + 1], places_[byte]);
      down.bound = byte;
      scan(down, places_[byte], starts_[byte]);
    }
  }

  template <bool kUp>
  void put(uint8_t byte, uint64_t entry) {
    Entry* const row = &rows_[kUp ? places_[byte]++ : --places_[byte]];
    *row = static_cast<Entry>(entry);
    prefetch(kUp ? row + 64 : row - 64);
  }

  // Processes the rows between `from` and `to`. `to` may advance during the scan.
  template <bool kUp, Aim kAim>
  void scan(Rule<kUp, kAim> rule, uint64_t from, const uint64_t& to) {
    const auto filled = [&] { return kUp ? to - from : from - to; };
    while (filled() > 0) {
      uint64_t size = std::min(filled(), sorting_.entries_at_once());
      if (size >= kLeastRound) {
        take_round(rule, from, size);
        from = kUp ? from + size : from - size;
      } else {
        for (size = 0; size < sorting_.grain() && filled() > 0; ++size) {
          Entry& row = rows_[kUp ? from++ : --from];
          if (rule.is_active(row)) take_row(rule, row, rule.position(row));
        }
      }
      sorting_.pass(size);
    }
  }

  template <bool kUp, Aim kAim>
  void take_row(const Rule<kUp, kAim>& rule, Entry& row, Number position) {
    const uint8_t byte = rule.text[position - 1];
    rule.leave(row, position, byte);
    if (rule.induces(byte)) put<kUp>(byte, rule.entry_for(position - 1, byte));
  }

  template <bool kUp, Aim kAim>
  void take_round(Rule<kUp, kAim> rule, uint64_t from, uint64_t size) {
    const uint64_t chunk_size =
        std::clamp(size / (4 * buffers_.size()), sorting_.grain() / 8, sorting_.grain());
    const uint64_t first_ticket = next_ticket_;
    sorting_.share_out({0, size}, chunk_size, [&](Range chunk, unsigned member) {
      Entry* const rows = &rows_[kUp ? from + chunk.begin : from - chunk.end];
      const ThreadBuffers& buffers = buffers_[member];
      const size_t active = list_active(rule, rows, chunk.size(), buffers);
      if (buffers_.size() == 1) return take_listed(rule, rows, active, buffers);
      const size_t induced = gather(rule, rows, active, buffers);
      const uint64_t ticket = first_ticket + chunk.begin / chunk_size;
      Parcel& parcel = parcel_for(ticket);
      parcel.deliveries.wait_for(ticket / parcels_.size());
      pack<kUp>(buffers, induced, parcel);
      deliver<kUp>(parcel);
    });
  }

  Parcel& parcel_for(uint64_t ticket) { return parcels_[ticket % parcels_.size()]; }

  template <bool kUp>
  static void pack(const ThreadBuffers& buffers, size_t size, Parcel& parcel) {
    const uint8_t* const bytes = buffers.bytes.data();
    const Number* const entries = buffers.positions.data();
    parcel.sizes = {};
    count({bytes, size}, parcel.sizes);
    std::array<Entry*, kBytes> next;
    Entry* start = parcel.entries.data();
    for (size_t byte = 0; byte < kBytes; start += parcel.sizes[byte++])
      next[byte] = kUp ? start : start + parcel.sizes[byte];
    for (size_t at = 0; at < size; ++at)
      *(kUp ? next[bytes[at]]++ : --next[bytes[at]]) = static_cast<Entry>(entries[at]);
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

  template <bool kUp, Aim kAim>
  static size_t list_active(Rule<kUp, kAim> rule, const Entry* rows, size_t size,
                            const ThreadBuffers& buffers) {
    uint16_t* const active = buffers.active.data();
    Number* const positions = buffers.positions.data();
    size_t listed = 0;
    for (size_t step = 0; step < size; ++step) {
      const size_t row = kUp ? step : size - 1 - step;
      const Number entry = rows[row];
      active[listed] = static_cast<uint16_t>(row);
      positions[listed] = rule.position(entry);
      listed += rule.is_active(entry) ? 1 : 0;
    }
    return listed;
  }

  template <bool kUp, Aim kAim>
  void take_listed(Rule<kUp, kAim> rule, Entry* rows, size_t size, const ThreadBuffers& buffers) {
    const uint16_t* const active = buffers.active.data();
    const Number* const positions = buffers.positions.data();
    for_each_ahead(
        size, [&](size_t at) { rule.fetch(positions[at]); },
        [&](size_t at) { take_row(rule, rows[active[at]], positions[at]); });
  }

  // Lists the entries that the listed rows induce.
  template <bool kUp, Aim kAim>
  static size_t gather(Rule<kUp, kAim> rule, Entry* rows, size_t size,
                       const ThreadBuffers& buffers) {
    const uint16_t* const active = buffers.active.data();
    Number* const positions = buffers.positions.data();
    uint8_t* const bytes = buffers.bytes.data();
    size_t induced = 0;
    for_each_ahead(
        size, [&](size_t at) { rule.fetch(positions[at]); },
        [&](size_t at) {
          const Number position = positions[at];
          const uint8_t byte = rule.text[position - 1];
          rule.leave(rows[active[at]], position, byte);
          positions[induced] = rule.entry_for(position - 1, byte);
          bytes[induced] = byte;
          induced += rule.induces(byte) ? 1 : 0;
        });
    return induced;
  }

  Bytes text_;
  std::span<Entry> rows_;
  Sorting& sorting_;
  std::array<uint64_t, kBytes + 1> starts_{};  // of the buckets
  Places seeds_{};                             // where each bucket's LMS positions start
  Places places_{};                            // where each bucket is filled up to, or down to
  std::vector<ThreadBuffers> buffers_;
  std::vector<Parcel> parcels_;
  std::mutex mutex_;          // for `places_`, `next_ticket_` and whether parcels are ready
  uint64_t next_ticket_ = 0;  // to be delivered
};

}  // namespace calzone
