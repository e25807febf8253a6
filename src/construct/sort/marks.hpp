// A set of positions or rows, which threads fill and read in chunks.
#pragma once

#include <numeric>

#include "src/base/listing.hpp"
#include "src/base/pages.hpp"
#include "src/construct/sort/sorting.hpp"

namespace calzone {

class Marks {
 public:
  Marks() = default;
  Marks(uint64_t size, const Sorting& sorting)
      : size_(size), words_(round_up(size / 64 + 1, kGroup)), before_(words_.size() / kGroup + 1) {
    touch_pages(words_.data(), words_.span().size_bytes(), sorting.job());
  }

  uint64_t& word(uint64_t index) const { return words_[index]; }
  void set(uint64_t at) const { words_[at / 64] |= uint64_t{1} << at % 64; }
  void set_shared(uint64_t at) const { add_shared(at / 64, uint64_t{1} << at % 64); }
  void add_shared(uint64_t index, uint64_t bits) const {
    std::atomic_ref(words_[index]).fetch_or(bits, std::memory_order_relaxed);
  }

  // Builds the rank counts. Call this after the last change, and before the queries below.
  void finish(Sorting& sorting) const {
    const uint64_t groups = before_.size() - 1;
    sorting.share_out({0, groups}, 4 * sorting.grain(), [&](Range chunk, unsigned /*member*/) {
      with_cpu(sorting.job().cpu(), [&] {
        for (uint64_t group = chunk.begin; group < chunk.end; ++group) {
          before_[group + 1] = 0;
          for (const uint64_t bits : words_.span().subspan(group * kGroup, kGroup))
            before_[group + 1] += ones(bits);
        }
      });
    });
    std::partial_sum(before_.begin(), before_.end(), before_.begin());
  }

  uint64_t count() const { return before_[before_.size() - 1]; }
  bool operator[](uint64_t at) const { return (words_[at / 64] >> at % 64 & 1) != 0; }

  uint64_t rank(uint64_t at) const {
    const uint64_t last = at / 64;
    uint64_t rank = before_[last / kGroup] + ones(words_[last] & low_bits(at));
    for (uint64_t index = last / kGroup * kGroup, step = 1; step < kGroup; ++step, ++index)
      rank += ones(words_[index] & -uint64_t{index < last});
    return rank;
  }

  void prefetch(uint64_t at) const {
    calzone::prefetch(&words_[at / 64]);
    calzone::prefetch(&words_[at / 64] + 1);
    calzone::prefetch(&before_[at / 64 / kGroup]);
  }

  // The first mark after `at`, or the set's size.
  uint64_t after(uint64_t at) const {
    const uint64_t near = load_unaligned<uint64_t>(bytes() + at / 8) >> at % 8 >> 1;
    if (near != 0) return at + 1 + lowest_one(near);
    for (uint64_t index = at / 64 + 1; index < words_.size(); ++index) {
      if (words_[index] != 0) return 64 * index + lowest_one(words_[index]);
    }
    return size_;
  }

  // Calls visit(position) for each mark in a chunk. The chunk must start at a multiple of 64, and
  // end at one or at the end of the set.
  template <class Visit>
  void for_each(Range chunk, Visit visit) const {
    for (uint64_t first = chunk.begin; first < chunk.end; first += 64) {
      for (uint64_t bits = words_[first / 64]; bits != 0; bits &= bits - 1)
        visit(first + lowest_one(bits));
    }
  }

  // The same, but quicker for many marks, since it has no branch for each word.
  template <class Visit>
  void for_each_listed(Range chunk, Visit visit) const {
    constexpr uint64_t kAtOnce = 2048;
    std::array<uint16_t, kAtOnce + kListingSlack> offsets;
    for (uint64_t first = chunk.begin; first < chunk.end; first += kAtOnce) {
      uint16_t* end = offsets.data();
      for (uint64_t offset = 0; offset < std::min(kAtOnce, chunk.end - first); offset += 64)
        end = list_ones(words_[(first + offset) / 64], offset, end);
      for (const uint16_t* offset = offsets.data(); offset < end; ++offset) visit(first + *offset);
    }
  }

  // Writes all the marks, in order.
  template <class Entry>
  void list(Entry* out, Sorting& sorting) const {
    sorting.for_chunks(size_, [&](Range chunk, unsigned /*member*/) {
      with_cpu(sorting.job().cpu(), [&] {
        Entry* next = out + rank(chunk.begin);
        for_each_listed(chunk, [&](uint64_t position) { *next++ = static_cast<Entry>(position); });
      });
    });
  }

  // Has an element for each mark of `kept`, which is marked if this set has that mark too.
  Marks within(const Marks& kept, Sorting& sorting) const {
    Marks result(kept.count(), sorting);
    sorting.for_chunks(size_, [&](Range chunk, unsigned /*member*/) {
      uint64_t at = kept.rank(chunk.begin);
      uint64_t bits = 0;
      kept.for_each(chunk, [&](uint64_t mark) {
        bits |= uint64_t{(*this)[mark]} << at % 64;
        if (++at % 64 == 0) result.add_shared(at / 64 - 1, std::exchange(bits, 0));
      });
      result.add_shared(at / 64, bits);
    });
    result.finish(sorting);
    return result;
  }

 private:
  static constexpr uint64_t kGroup = 4;  // words for each count

  const uint8_t* bytes() const { return reinterpret_cast<const uint8_t*>(words_.data()); }

  uint64_t size_ = 0;
  Buffer<uint64_t> words_;
  Buffer<uint64_t> before_;
};

// Sets marks while other threads do, with one atomic step for neighbouring marks.
class SharedSetter {
 public:
  explicit SharedSetter(const Marks& marks) : marks_(marks) {}
  SharedSetter(const SharedSetter&) = delete;
  SharedSetter& operator=(const SharedSetter&) = delete;
  ~SharedSetter() { flush(); }

  void set(Range all) {
    for (uint64_t size = 0; !all.empty(); all.end -= size) {
      if ((all.end - 1) / 64 != word_) flush();
      word_ = (all.end - 1) / 64;
      size = all.end - std::max(all.begin, 64 * word_);
      bits_ |= UINT64_MAX >> (64 - size) << (all.end - size) % 64;
    }
  }

 private:
  void flush() {
    if (bits_ != 0) marks_.add_shared(word_, std::exchange(bits_, 0));
  }

  const Marks& marks_;
  uint64_t word_ = 0;
  uint64_t bits_ = 0;
};

}  // namespace calzone
