// Sorts LMS suffixes by one key after another.
//
// A tie is a range of suffixes that have been equal so far. A round reads the next key of each, and
// splits the tie. Rounds go on at least until the suffixes of a tie have the same LMS substring, so
// they read each symbol a constant number of times. A few more rounds follow while they pay, and
// the recursion sorts what is still tied then. Ties wait in a queue, so that their reads overlap.
#pragma once

#include "src/base/ahead.hpp"
#include "src/base/range.hpp"
#include "src/base/vectors.hpp"
#include "src/construct/sort/item_sort.hpp"
#include "src/construct/sort/keyed_text.hpp"

namespace calzone {

// An item has a suffix's position in its lowest bits. Before it is sorted, it has a key above them.
// Afterwards it has this flag if it is tied with the item before it.
constexpr uint64_t kTiedFlag = uint64_t{1} << 63;

// Each thread needs its own.
template <class Symbol>
class alignas(kCacheLine) TieBreaker {
 public:
  // A tie is large if it has more than `most_queued` suffixes, which is a power of two.
  TieBreaker(const KeyedText<Symbol>& text, std::span<uint64_t> items, unsigned position_bits,
             uint64_t most_queued, CpuLevel cpu)
      : text_(text),
        items_(items.data()),
        most_queued_(most_queued),
        sort_(std::min(8 * most_queued, items.size()), cpu),
        positions_(most_queued),
        queue_(most_queued),
        large_(items.size() / most_queued + 1),
        position_bits_(position_bits),
        cpu_(cpu) {}

  // Sorts the buckets between these bounds. The keys in their items complete `depth` symbols.
  void sort_buckets(std::span<const uint64_t> bounds, uint64_t depth) {
    with_cpu(cpu_, [&] {
      for (size_t bucket = 1; bucket < bounds.size(); ++bucket) {
        const Tie all = {items_ + bounds[bucket - 1], bounds[bucket] - bounds[bucket - 1], depth};
        if (all.size == 0) continue;
        sort_({all.items, all.size}, low_bits(position_bits_));
        split(all, position_bits_, KeepsPosition{}, [&](const Tie& tie) { admit(tie); });
        while (larges_ > 0) take_large(large_[--larges_]);
      }
      drain(0);
    });
  }

 private:
  static constexpr uint64_t kReach = KeyedText<Symbol>::kReach;
  // The symbols of two suffixes that are compared in one round.
  static constexpr uint64_t kPairReach = 32 / sizeof(Symbol);
  static constexpr uint64_t kUsualDepth = 3 * kReach;
  // This many suffixes cover the wait for their keys.
  static constexpr uint64_t kEnoughQueued = 512;

  struct Tie {
    uint64_t* items;
    uint64_t size;
    uint64_t depth;            // the number of symbols that are equal, counting padding at the end
    bool is_complete = false;  // whether the LMS substrings are known to be equal
  };

  struct KeepsPosition {
    uint64_t operator()(uint64_t low) const { return low; }
  };

  uint64_t position_in(uint64_t item) const { return item & low_bits(position_bits_); }

  // Rewrites items that are sorted by the keys above their `low_size` lowest bits. Calls
  // visit(tie) for each run of equal keys.
  template <class Position, class Visit>
  static void split(const Tie& all, unsigned low_size, Position position_of, Visit visit) {
    const uint64_t low = low_bits(low_size);
    uint64_t previous = ~all.items[0];
    uint64_t start = 0;
    uint64_t last_tied = 0;
    for (uint64_t first = 0; first <= all.size; first += 64) {
      uint64_t tied = 0;
      uint64_t* const items = all.items + first;
      for (uint64_t at = 0, size = std::min<uint64_t>(64, all.size - first); at < size; ++at) {
        const uint64_t item = items[at];
        const uint64_t is_tied = (item ^ previous) <= low ? 1 : 0;
        items[at] = position_of(item & low) | is_tied * kTiedFlag;
        tied |= is_tied << at;
        previous = item;
      }
      const uint64_t shifted = tied << 1 | std::exchange(last_tied, tied >> 63);
      uint64_t starts = tied & ~shifted;
      bool is_open = (shifted & 1) != 0;
      for (uint64_t ends = shifted & ~tied; ends != 0; ends &= ends - 1) {
        if (!std::exchange(is_open, false)) {
          start = first + lowest_one(starts) - 1;
          starts &= starts - 1;
        }
        visit(Tie{all.items + start, first + lowest_one(ends) - start, all.depth, all.is_complete});
      }
      if (starts != 0) start = first + lowest_one(starts) - 1;
    }
  }

  // Decides whether a tie that came from `parent` gets another round. The test for completeness
  // reads from the start, so a long tie has it only when its depth has doubled.
  bool goes_on(Tie& tie, const Tie& parent) const {
    if (!tie.is_complete && (tie.depth <= 8 * kReach || (tie.depth ^ parent.depth) > parent.depth))
      tie.is_complete = text_.spans_substring(position_in(tie.items[0]), tie.depth);
    return !tie.is_complete || (tie.size < parent.size && tie.depth < kUsualDepth);
  }

  // It covers the key, and the symbols before it that the test for completeness reads.
  void fetch(uint64_t position, uint64_t depth) const {
    prefetch(text_.at(position) + (depth - std::min(depth, kPairReach)));
    prefetch(text_.at(position) + depth + (kPairReach - 1));
  }

  void enqueue(const Tie& tie) {
    queue_[tail_++ & (most_queued_ - 1)] = tie;
    queued_ += tie.size;
    for (uint64_t at = 0; at < std::min<uint64_t>(tie.size, 64); ++at)
      fetch(position_in(tie.items[at]), tie.depth);
  }

  [[gnu::noinline]] void admit(const Tie& tie) {
    if (tie.size > most_queued_) {
      large_[larges_++] = tie;
      return;
    }
    enqueue(tie);
    const uint64_t enough = std::min(kEnoughQueued, most_queued_ / 2);
    if (queued_ > enough) drain(enough / 2);
  }

  [[gnu::noinline]] void drain(uint64_t left) {
    with_cpu(cpu_, [this, left] {
      while (queued_ > left) {
        const Tie tie = queue_[head_++ & (most_queued_ - 1)];
        queued_ -= tie.size;
        if (tie.size > 2 || !take_pair(tie)) take_small(tie);
      }
    });
  }

  // Returns false if a suffix is too near the end of the text.
  bool take_pair(const Tie& tie) {
    const uint64_t one = position_in(tie.items[0]);
    const uint64_t other = position_in(tie.items[1]);
    if (std::max(one, other) + tie.depth + kPairReach + 8 > text_.size()) return false;
    const Symbol* const first = text_.at(one + tie.depth);
    const Symbol* const second = text_.at(other + tie.depth);
    const auto equal = [&](size_t at) {
      const auto half = [at](const Symbol* symbols) {
        return load_unaligned<Chars>(reinterpret_cast<const uint8_t*>(symbols) + at);
      };
      return uint64_t{true_bytes(half(first) == half(second))} << at;
    };
    const uint64_t shared = lowest_one(~(equal(0) | equal(16))) / sizeof(Symbol);
    if (shared < kPairReach) {
      const bool is_in_order = first[shared] < second[shared];
      tie.items[0] = pick(is_in_order, one, other);
      tie.items[1] = pick(is_in_order, other, one);
    } else if (Tie longer = {tie.items, 2, tie.depth + kPairReach, tie.is_complete};
               goes_on(longer, tie)) {
      enqueue(longer);
    }
    return true;
  }

  // An item has its index in place of its position, which leaves more bits for the key.
  void take_small(const Tie& tie) {
    uint64_t* const positions = positions_.data();
    const unsigned index_bits = bits_for(tie.size - 1);
    const uint64_t depth = sort_by_next_keys(
        tie, index_bits,
        [&](uint64_t index, uint64_t position) {
          positions[index] = position;
          return index;
        },
        [&](uint64_t index) { return positions[index]; });
    split(
        {tie.items, tie.size, depth, tie.is_complete}, index_bits,
        [&](uint64_t index) { return positions[index]; },
        [&](Tie part) {
          if (goes_on(part, tie)) enqueue(part);
        });
  }

  void take_large(Tie tie) {
    const uint64_t depth =
        text_.symbol_bits() + position_bits_ >= 63
            ? sort_by_next_symbol(tie)
            : sort_by_next_keys(
                  tie, position_bits_, [](uint64_t /*index*/, uint64_t own) { return own; },
                  KeepsPosition{});
    split({tie.items, tie.size, depth, tie.is_complete}, position_bits_, KeepsPosition{},
          [&](Tie part) {
            if (goes_on(part, tie)) admit(part);
          });
  }

  // A single symbol as a key. A suffix that has ended comes first, and the shortest first of all.
  uint64_t key_near_end(uint64_t position) const {
    return position < text_.size() ? *text_.at(position) + kReach + 1
                                   : text_.size() + kReach - position;
  }

  // Puts low_of(index, position) in the `low_size` lowest bits of each item. Returns the new depth.
  template <class Low, class Position>
  uint64_t sort_by_next_keys(const Tie& tie, unsigned low_size, Low low_of, Position position_of) {
    const KeyedText<Symbol>& text = text_;
    uint64_t* const items = tie.items;
    const uint64_t low = low_bits(low_size);
    const uint64_t positions = low_bits(position_bits_);
    bool is_near_end = false;
    uint64_t differences = 0;
    uint64_t previous = 0;
    const auto read = [&](uint64_t at) {
      const uint64_t position = items[at] & positions;
      uint64_t key = 0;
      if (position + tie.depth + kReach <= text.size()) [[likely]] {
        key = text.key(position + tie.depth);
      } else {
        is_near_end = true;
      }
      differences |= at > 0 ? key ^ previous : 0;
      previous = key;
      items[at] = (key & ~low) | low_of(at, position);
    };
    if (tie.size <= 64) {
      for (uint64_t at = 0; at < tie.size; ++at) read(at);
    } else {
      for_each_ahead(
          tie.size, [&](uint64_t at) { fetch(items[at] & positions, tie.depth); }, read);
    }
    if (is_near_end) [[unlikely]] {
      for (uint64_t& item : std::span(items, tie.size))
        item = key_near_end(position_of(item & low) + tie.depth) << low_size | (item & low);
    }
    if (is_near_end || differences > low) sort_({items, tie.size}, low);
    return tie.depth + (is_near_end ? 1 : text.symbols_in(64 - low_size));
  }

  // For the names of a text so long that an item has no room for one beside a position.
  [[gnu::noinline]] uint64_t sort_by_next_symbol(const Tie& tie) {
    const auto key_of = [&](uint64_t item) { return key_near_end(position_in(item) + tie.depth); };
    std::ranges::sort(tie.items, tie.items + tie.size, {}, key_of);
    uint64_t key = 0;
    uint64_t parity = 0;
    for (uint64_t& item : std::span(tie.items, tie.size)) {
      parity ^= key_of(item) != key ? kTiedFlag : 0;
      key = key_of(item);
      item = position_in(item) | parity;
    }
    return tie.depth + 1;
  }

  KeyedText<Symbol> text_;
  uint64_t* items_;
  uint64_t most_queued_;
  ItemSort sort_;
  Buffer<uint64_t> positions_;
  Buffer<Tie> queue_;  // a ring
  uint64_t head_ = 0;
  uint64_t tail_ = 0;
  uint64_t queued_ = 0;  // suffixes
  Buffer<Tie> large_;
  uint64_t larges_ = 0;
  unsigned position_bits_;
  CpuLevel cpu_;
};

}  // namespace calzone
