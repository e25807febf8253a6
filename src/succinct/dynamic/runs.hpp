// A view of a leaf's symbols as runs. Each run is 16 bits: its symbol above its length. Zeros
// follow the last run, up to the next multiple of eight runs.
#pragma once

#include <algorithm>
#include <span>

#include "src/base/vectors.hpp"

namespace calzone {

class Runs {
 public:
  static constexpr uint16_t kLongest = 127;

  static uint16_t run_of(uint64_t symbol, uint64_t length) {
    return static_cast<uint16_t>(symbol << 7 | length);
  }
  static uint16_t symbol_in(uint16_t run) { return run >> 7; }
  static uint16_t length_of(uint16_t run) { return run & kLongest; }

  Runs(uint16_t* runs, uint64_t size) : runs_(runs), size_(size) {}

  std::span<const uint16_t> all() const { return {runs_, size_}; }

  struct Place {
    uint64_t run;  // the number of runs, for the end of the leaf
    uint64_t within;
  };

  // `rest` is the number of symbols from the offset on. It starts at the end if `is_late`.
  Place find(uint64_t offset, uint64_t rest, bool is_late) const {
    uint64_t run = 0;
    if (is_late) {
      run = size_ / 8 * 8 + 8;
      skip_back<64>(run, rest);
      skip_back<8>(run, rest);
      run -= 8;
      offset = length<8>(run) - rest;
    } else {
      skip<64>(run, offset);
      skip<8>(run, offset);
    }
    const Shorts lengths = load_unaligned<Shorts>(runs_ + run) & kLongest;
    const auto is_before =
        reinterpret_cast<Shorts>(running_sums(lengths) <= static_cast<uint16_t>(offset));
    const Words passed = byte_sums(reinterpret_cast<Chars>(lengths & is_before));
    return {std::min(run + ones(true_bytes(is_before)) / 2, size_), offset - passed[0] - passed[1]};
  }

  uint16_t symbol_at(Place place) const { return symbol_in(runs_[place.run]); }

  // If `is_late`, it returns minus the number of occurrences from the place on.
  uint64_t rank(uint64_t symbol, Place place, bool is_late) const {
    const uint64_t whole =
        count(symbol, pick(is_late, place.run, 0), pick(is_late, size_ - place.run, place.run));
    return pick(is_late, -whole, whole) + (symbol_at(place) == symbol ? place.within : 0);
  }

  uint64_t select(uint64_t symbol, uint64_t index) const {
    constexpr uint64_t kStep = 32;
    uint64_t offset = 0;
    uint64_t run = 0;
    for (; run + kStep <= size_ && count(symbol, run, kStep) <= index; run += kStep) {
      index -= count(symbol, run, kStep);
      offset += length<kStep>(run);
    }
    for (; count(symbol, run, 1) <= index; ++run) {
      index -= count(symbol, run, 1);
      offset += length_of(runs_[run]);
    }
    return offset + index;
  }

  // There must be room for two more runs. Returns the new number of runs.
  uint64_t insert(Place place, uint64_t symbol) const {
    const auto [run, within] = place;
    const auto can_grow = [&](uint64_t at) {
      return at < size_ && symbol_in(runs_[at]) == symbol && length_of(runs_[at]) < kLongest;
    };
    if (can_grow(run) || (within == 0 && can_grow(run - 1))) {
      ++runs_[can_grow(run) ? run : run - 1];
      return size_;
    }
    const uint64_t added = within == 0 ? 1 : 2;
    std::copy_backward(runs_ + run, runs_ + size_, runs_ + size_ + added);
    if (within > 0) {
      runs_[run] = run_of(symbol_in(runs_[run]), within);
      runs_[run + 2] = static_cast<uint16_t>(runs_[run + 2] - within);
    }
    runs_[run + added - 1] = run_of(symbol, 1);
    return size_ + added;
  }

  // Returns the new number of runs.
  uint64_t erase(Place place) const {
    uint16_t* const run = runs_ + place.run;
    if (length_of(--*run) > 0) return size_;
    const bool joins = place.run > 0 && place.run + 1 < size_ &&
                       symbol_in(run[-1]) == symbol_in(run[1]) &&
                       length_of(run[-1]) + length_of(run[1]) <= kLongest;
    if (joins) run[-1] += length_of(run[1]);
    const uint64_t dropped = joins ? 2 : 1;
    std::fill_n(std::copy(run + dropped, runs_ + size_, run), dropped, 0);
    return size_ - dropped;
  }

 private:
  // Compilers vectorize these two.
  template <uint64_t kRuns>
  uint16_t length(uint64_t first) const {
    uint16_t sum = 0;
#pragma GCC unroll 4
    for (uint64_t at = 0; at < kRuns; ++at) sum += length_of(runs_[first + at]);
    return sum;
  }
  uint16_t count(uint64_t symbol, uint64_t first, uint64_t runs) const {
    const uint16_t empty = run_of(symbol, 0);
    uint16_t sum = 0;
    for (uint64_t at = 0; at < runs; ++at) {
      const uint16_t own = runs_[first + at] ^ empty;
      sum = static_cast<uint16_t>(sum + (own <= kLongest ? own : 0));
    }
    return sum;
  }

  template <uint64_t kRuns>
  void skip(uint64_t& run, uint64_t& offset) const {
    for (; run + kRuns <= size_; run += kRuns) {
      const uint64_t passed = length<kRuns>(run);
      if (passed > offset) return;
      offset -= passed;
    }
  }

  template <uint64_t kRuns>
  void skip_back(uint64_t& end, uint64_t& rest) const {
    for (; end > kRuns; end -= kRuns) {
      const uint64_t passed = length<kRuns>(end - kRuns);
      if (passed >= rest) return;
      rest -= passed;
    }
  }

  uint16_t* runs_;
  uint64_t size_;
};

}  // namespace calzone
