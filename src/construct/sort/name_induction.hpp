// Inducing the order of the suffixes of a reduced text, whose alphabet may be as large as itself.
//
// The buckets are small, so each scan takes a block of rows that spans many, in three steps.
// 1. Threads read the symbols before the block's suffixes.
// 2. One thread fills the buckets that reach into the block, and reads the rows that this adds.
// 3. Threads fill the buckets beyond the block. Each bucket has one thread as its owner.
//
// An entry's top bit flags a suffix that follows an S suffix. An empty row holds zero.
#pragma once

#include <array>

#include "src/base/vectors.hpp"
#include "src/construct/sort/entries.hpp"
#include "src/construct/sort/marks.hpp"

namespace calzone {

template <class Entry>
class NameInduction {
 public:
  // `buckets` marks the first row of each bucket. `room` must have one entry per bucket, plus one.
  NameInduction(std::span<const Entry> text, std::span<Entry> rows, const Marks& buckets,
                std::span<Entry> room, Sorting& sorting)
      : text_(text),
        rows_(rows),
        buckets_(buckets),
        room_(room),
        sorting_(sorting),
        owners_(std::min<size_t>(sorting.team().size(), kMostOwners)),
        part_size_(std::clamp<uint64_t>(round_up(text.size() / 1024 / sorting.team().size(), 64),
                                        64, sorting.grain() / 4)),
        parts_(8 * sorting.team().size()),
        items_(parts_.size() * (owners_ + 1) * list_size()),
        late_(owners_ * (block_size() + 1)),
        merged_(owners_ * block_size()),
        pending_(block_size() / 64),
        buffers_(sorting.team().size() * list_size()) {}

  // The first `lms` rows have the LMS positions in order.
  void sort_suffixes(uint64_t lms) {
    spread(seed_rows(rows_.first(lms)));
    scan<true>();
    scan<false>();
  }

 private:
  static constexpr size_t kMostOwners = 8;
  static constexpr NativeEntry<Entry> kFlag = kTopBit<Entry>;

  // An entry on its way to a bucket. `step` counts the rows of the block in the scan's order.
  struct Item {
    NativeEntry<Entry> symbol;
    NativeEntry<Entry> entry;
    uint32_t step;
  };

  // The lengths of a part's lists: one for each owner, and then that of the block's own buckets.
  struct alignas(kCacheLine) Part {
    std::array<uint32_t, kMostOwners + 1> sizes;
  };

  struct Block {
    uint64_t from;  // the row at which the scan enters it
    uint64_t size;
    uint64_t bound;  // between the symbols whose buckets reach into it, and the others
  };

  uint64_t block_size() const { return parts_.size() * part_size_; }
  // Lists that start a power of two apart would fall in the same sets of the cache.
  uint64_t list_size() const { return part_size_ + 48; }
  Item* list(size_t part, size_t owner) const {
    return &items_[(part * (owners_ + 1) + owner) * list_size()];
  }
  Item* late_list(size_t owner) const { return &late_[owner * (block_size() + 1)]; }

  // Neighbouring symbols have one owner, since their places share a cache line.
  static size_t owner_of(uint64_t symbol, size_t owners) {
    return (uint32_t{0x9E3779B1} * static_cast<uint32_t>(symbol / 32)) * owners >> 32;
  }

  template <bool kUp>
  static NativeEntry<Entry> position_of(NativeEntry<Entry> entry) {
    return kUp ? entry : entry - kFlag;
  }
  template <bool kUp>
  static bool is_active(NativeEntry<Entry> entry) {
    return position_of<kUp>(entry) - 1 < kFlag - 1;
  }

  // The two symbols before a position may lie in two lines.
  static void fetch(const Entry* text, uint64_t position) {
    prefetch(text + position - 1);
    prefetch(text + position - 2);
  }

  template <bool kUp>
  static Item item_for(const Entry* text, uint64_t position, uint64_t step) {
    const uint64_t symbol = text[position];
    if (position == 0) [[unlikely]] {
      return {static_cast<NativeEntry<Entry>>(symbol), 0, static_cast<uint32_t>(step)};
    }
    const uint64_t before = text[position - 1];
    const bool follows_s = kUp ? before < symbol : before <= symbol;
    return {static_cast<NativeEntry<Entry>>(symbol),
            static_cast<NativeEntry<Entry>>(position | (kFlag & -uint64_t{follows_s})),
            static_cast<uint32_t>(step)};
  }

  template <bool kUp>
  static NativeEntry<Entry> take_place(Entry* places, uint64_t symbol) {
    const NativeEntry<Entry> row = places[symbol] - (kUp ? 0 : 1);
    places[symbol] = static_cast<Entry>(kUp ? row + 1 : row);
    return row;
  }

  // Returns the row.
  template <bool kUp>
  uint64_t put(const Item& item) const {
    const uint64_t row = take_place<kUp>(places_, item.symbol);
    rows_[row] = static_cast<Entry>(item.entry);
    return row;
  }

  // Where a scan starts to fill each bucket.
  template <bool kUp>
  void find_places() {
    buckets_.list(room_.data(), sorting_);
    room_.back() = static_cast<Entry>(rows_.size());
    places_ = room_.data() + (kUp ? 0 : 1);
  }

  static constexpr uint64_t kPiece = 4096;
  struct Run {
    uint64_t symbol;
    uint64_t size;
  };

  // The symbols ascend, so those between two equal ones need not be read.
  void mark_seeds(std::span<const Entry> sorted, Run& run, const Marks& seeds) const {
    constexpr size_t kStride = 16;
    std::array<NativeEntry<Entry>, kPiece + kStride + 1> symbols;
    std::array<uint16_t, kPiece + kListingSlack> listed;
    const auto read = [&](size_t size, auto index_of) {
      const auto symbol_at = [&](size_t at) {
        return &text_[sorted[std::min<size_t>(index_of(at), sorted.size() - 1)]];
      };
      for_each_ahead(
          size, [&](size_t at) { prefetch(symbol_at(at)); },
          [&](size_t at) { symbols[index_of(at)] = *symbol_at(at); });
    };
    const size_t strides = divide_up(sorted.size(), kStride);
    read(strides + 1, [](size_t at) { return at * kStride; });
    size_t mixed = 0;
    for (size_t first = 0; first < sorted.size(); first += kStride) {
      std::fill_n(&symbols[first], kStride, NativeEntry<Entry>{symbols[first]});
      listed[mixed] = static_cast<uint16_t>(first);
      mixed += symbols[first] != symbols[first + kStride] ? 1 : 0;
    }
    read(mixed * kStride, [&](size_t at) { return listed[at / kStride] + at % kStride; });

    listed[0] = 0;
    const size_t runs = 1 + list_where(sorted.size() - 1, &listed[1],
                                       [&](size_t at) { return symbols[at] != symbols[at + 1]; });
    SharedSetter setter(seeds);
    for (size_t index = runs, end = sorted.size(); index-- > 0;) {
      const size_t begin = listed[index] + (index > 0 ? 1 : 0);
      const uint64_t later = pick<uint64_t>(symbols[begin] == run.symbol, run.size, 0);
      run = {symbols[begin], later + end - begin};
      setter.set({places_[run.symbol] - run.size, places_[run.symbol] - later});
      end = begin;
    }
  }

  // The rows at the ends of the buckets, where the sorted LMS positions start from.
  Marks seed_rows(std::span<const Entry> sorted) {
    find_places<false>();
    Marks seeds(rows_.size(), sorting_);
    sorting_.for_chunks(sorted.size(), [&](Range chunk, unsigned /*member*/) {
      with_cpu(sorting_.job().cpu(), [&] {
        const uint64_t last = text_[sorted[chunk.end - 1]];
        // How many suffixes start with the same symbol from the end of a piece on.
        Run run = {last, partition_index(chunk.end, sorted.size() - chunk.end, [&](uint64_t at) {
                           return text_[sorted[at]] == last;
                         }) - chunk.end};
        for (uint64_t end = chunk.end, size = 0; end > chunk.begin; end -= size) {
          size = std::min(kPiece, end - chunk.begin);
          mark_seeds(sorted.subspan(end - size, size), run, seeds);
        }
      });
    });
    seeds.finish(sorting_);
    return seeds;
  }

  // Moves the first rows to the marked rows, and clears the others. Rows beyond all the unmoved
  // entries can be written in parallel.
  void spread(const Marks& seeds) {
    const auto move = [&](Range chunk, unsigned /*member*/) {
      const Entry* from = rows_.data() + seeds.rank(chunk.begin);
      std::fill_n(&rows_[chunk.begin], chunk.size(), Entry{});
      seeds.for_each(chunk, [&](uint64_t row) { rows_[row] = *from++; });
    };
    uint64_t end = rows_.size();
    for (uint64_t begin = 0; (begin = round_up(seeds.rank(end), 64)) + 64 < end; end = begin) {
      sorting_.share_out({begin, end}, sorting_.grain(), move);
      sorting_.pass(end - begin);
    }
    for (uint64_t left = seeds.rank(end); end-- > 0;)
      rows_[end] = seeds[end] ? rows_[--left] : Entry{};
  }

  // Appends to the lists of a part.
  class Lists {
   public:
    Lists(NameInduction& induction, size_t part) : induction_(induction), part_(part) {
      for (size_t owner = 0; owner <= induction.owners_; ++owner)
        ends_[owner] = induction.list(part, owner);
    }

    void add(size_t owner, Item item) { *ends_[owner]++ = item; }

    void close() const {
      for (size_t owner = 0; owner <= induction_.owners_; ++owner) {
        induction_.parts_[part_].sizes[owner] =
            static_cast<uint32_t>(ends_[owner] - induction_.list(part_, owner));
      }
    }

   private:
    NameInduction& induction_;
    size_t part_;
    std::array<Item*, kMostOwners + 1> ends_{};
  };

  template <bool kUp>
  void scan() {
    find_places<kUp>();
    const uint64_t rows = rows_.size();
    if (kUp) put<true>(item_for<true>(text_.data(), rows - 1, 0));
    for (uint64_t done = 0; done < rows; done += block_size()) {
      Block block = {kUp ? done : rows - done, std::min(block_size(), rows - done), 0};
      // The bucket that holds the block's far end counts only if it has room within the block.
      const uint64_t last = kUp ? block.from + block.size - 1 : block.from - block.size;
      const uint64_t symbol = buckets_.rank(last + 1) - 1;
      block.bound = symbol + (places_[symbol] <= last ? 1 : 0);
      sorting_.share_out({0, block.size}, part_size_, [&](Range chunk, unsigned member) {
        with_cpu(sorting_.job().cpu(),
                 [&] { gather<kUp>(block, chunk, &buffers_[member * list_size()]); });
      });
      fill_near<kUp>(block);
      fill_far<kUp>(block.size);
      sorting_.pass(block.size);
    }
  }

  template <bool kUp>
  static Entry& row_at(Entry* from, uint64_t step) {
    return kUp ? from[step] : *(from - 1 - step);
  }

  template <bool kUp>
  static void leave(Entry& row, uint64_t position) {
    if (!kUp) row = static_cast<Entry>(position);
  }

  template <bool kUp>
  void gather(Block block, Range steps, uint16_t* active) {
    const Entry* const text = text_.data();
    Entry* const rows = rows_.data() + (kUp ? block.from + steps.begin : block.from - steps.end);
    const size_t size =
        list_where(steps.size(), active, [&](size_t row) { return is_active<kUp>(rows[row]); });
    const auto row_of = [&](size_t at) { return active[kUp ? at : size - 1 - at]; };
    Lists lists(*this, steps.begin / part_size_);
    const size_t owners = owners_;
    for_each_ahead(
        size, [&](size_t at) { fetch(text, position_of<kUp>(rows[row_of(at)])); },
        [&](size_t at) {
          const uint64_t row = row_of(at);
          const uint64_t position = position_of<kUp>(rows[row]);
          const Item item =
              item_for<kUp>(text, position - 1, kUp ? steps.begin + row : steps.end - 1 - row);
          leave<kUp>(rows[row], position);
          lists.add(pick(kUp == (item.symbol < block.bound), owners, owner_of(item.symbol, owners)),
                    item);
        });
    lists.close();
  }

  // `pending_` marks the steps whose rows are filled here, and have yet to be read.
  template <bool kUp>
  void fill_near(Block block) {
    Entry* const from = rows_.data() + block.from;
    std::array<Item*, kMostOwners> late{};
    for (size_t owner = 0; owner < owners_; ++owner) late[owner] = late_list(owner);
    const auto put_near = [&](const Item& item) {
      const uint64_t row = put<kUp>(item);
      const uint64_t step = kUp ? row - block.from : block.from - 1 - row;
      if (step >= block.size || !is_active<kUp>(item.entry)) return;
      pending_[step / 64] |= uint64_t{1} << step % 64;
      fetch(text_.data(), position_of<kUp>(item.entry));
    };
    uint64_t word = 0;
    const auto read_pending_before = [&](uint64_t end) {
      while (64 * word < end) {
        const uint64_t step = 64 * word + lowest_one(pending_[word]);
        if (pending_[word] == 0 && step <= end) {
          ++word;
          continue;
        }
        if (step >= end) return;
        pending_[word] &= pending_[word] - 1;
        const uint64_t position = position_of<kUp>(row_at<kUp>(from, step));
        const Item item = item_for<kUp>(text_.data(), position - 1, step);
        leave<kUp>(row_at<kUp>(from, step), position);
        if (kUp == (item.symbol < block.bound)) {
          put_near(item);
        } else {
          *late[owner_of(item.symbol, owners_)]++ = item;
        }
      }
    };
    for (size_t part = 0; part * part_size_ < block.size; ++part) {
      for (const Item& item : std::span(list(part, owners_), parts_[part].sizes[owners_])) {
        read_pending_before(item.step);
        put_near(item);
      }
    }
    read_pending_before(block_size());
    for (size_t owner = 0; owner < owners_; ++owner) late[owner]->step = UINT32_MAX;
  }

  template <bool kUp>
  void fill_far(uint64_t size) {
    std::atomic<unsigned> taken = 0;
    sorting_.team().run([&](unsigned member) {
      // A thread starts with the same buckets each time, whose places are in its cache.
      for (size_t step = 0; step < owners_; ++step) {
        const size_t owner = (member + step) % owners_;
        if ((taken.fetch_or(1U << owner) >> owner & 1) == 0) fill_owned<kUp>(owner, size);
      }
    });
  }

  template <bool kUp>
  void fill_owned(size_t owner, uint64_t size) {
    Item* const items = &merged_[owner * block_size()];
    const size_t count = merge_lists(owner, size, items);
    Entry* const rows = rows_.data();
    Entry* const places = places_;
    for_each_ahead(
        count, [&](size_t at) { prefetch(places + items[at].symbol); },
        [&](size_t at) { items[at].symbol = take_place<kUp>(places, items[at].symbol); });
    for_each_ahead(
        count, [&](size_t at) { prefetch(rows + items[at].symbol); },
        [&](size_t at) { rows[items[at].symbol] = static_cast<Entry>(items[at].entry); });
  }

  // An owner's items, in the scan's order.
  size_t merge_lists(size_t owner, uint64_t size, Item* out) const {
    Item* end = out;
    const Item* late = late_list(owner);
    for (size_t part = 0; part * part_size_ < size; ++part) {
      std::span<const Item> rest(list(part, owner), parts_[part].sizes[owner]);
      for (; late->step < (part + 1) * part_size_; *end++ = *late++) {
        const size_t before =
            partition_index(0, rest.size(), [&](size_t at) { return rest[at].step < late->step; });
        end = std::copy_n(rest.begin(), before, end);
        rest = rest.subspan(before);
      }
      end = std::copy(rest.begin(), rest.end(), end);
    }
    return end - out;
  }

  std::span<const Entry> text_;
  std::span<Entry> rows_;
  const Marks& buckets_;
  std::span<Entry> room_;
  Entry* places_ = nullptr;  // where each bucket is filled up to, or down to
  Sorting& sorting_;
  size_t owners_;
  uint64_t part_size_;  // the rows that a thread reads at once
  std::vector<Part> parts_;
  Buffer<Item> items_;
  Buffer<Item> late_;  // from the rows that step 2 reads, by owner
  Buffer<Item> merged_;
  Buffer<uint64_t> pending_;
  Buffer<uint16_t> buffers_;  // the active rows of each thread's part
};

}  // namespace calzone
