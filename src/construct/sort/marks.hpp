// A set of positions or rows, which threads fill and read in chunks.
#pragma once

#include <numeric>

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

  // Builds the rank counts. Call this after the last change, and before the queries below.
  void finish(Sorting& sorting) const {
    const uint64_t groups = before_.size() - 1;
    sorting.share_out({0, groups}, 4 * sorting.grain(), [&](Range chunk, unsigned /*member*/) {
      with_cpu(sorting.job().cpu(), [&] {
        for (uint64_t group = chunk.begin; group < chunk.end; ++group) {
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

  // Writes all the marks, in order.
  template <class Entry>
  void list(Entry* out, Sorting& sorting) const {
    sorting.for_chunks(size_, [&](Range chunk, unsigned /*member*/) {
      Entry* next = out + rank(chunk.begin);
      for_each(chunk, [&](uint64_t position) { *next++ = static_cast<Entry>(position); });
    });
  }

 private:
  static constexpr uint64_t kGroup = 4;  // words for each count

  const uint8_t* bytes() const { return reinterpret_cast<const uint8_t*>(words_.data()); }

  uint64_t size_ = 0;
  Buffer<uint64_t> words_;
  Buffer<uint64_t> before_;
};

}  // namespace calzone
