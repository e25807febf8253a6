// What the steps of one suffix sort share: its threads and its progress.
#pragma once

#include <algorithm>
#include <exception>
#include <span>
#include <utility>

#include "src/base/ahead.hpp"
#include "src/base/bits.hpp"
#include "src/base/job.hpp"
#include "src/base/range.hpp"
#include "src/base/team.hpp"
#include "src/construct/sort/induced_sort.hpp"

namespace calzone {

// A part of the sort's total progress, which runs from 0 to 1.
struct ProgressRange {
  double from = 0;
  double to = 1;

  double at(double fraction) const { return from + (to - from) * fraction; }
  ProgressRange part(double begin, double end) const { return {at(begin), at(end)}; }
};

class Sorting {
 public:
  // `grain` is the number of entries that a thread takes at once, a multiple of 256.
  Sorting(uint64_t length, uint64_t grain, const Job& job);

  Team& team() { return team_; }
  const Job& job() const { return job_; }
  uint64_t grain() const { return grain_; }

  // Starts a phase that covers `share` of the progress, and that will process `entries` entries.
  void begin(ProgressRange share, uint64_t entries);
  // Counts processed entries. It reports progress periodically, and throws if the caller cancels.
  void pass(uint64_t entries);

  // Calls work(chunk, member) for each grain of [0, size), on all threads. It must not throw.
  template <class Work>
  void for_chunks(uint64_t size, const Work& work) {
    const uint64_t at_once = entries_at_once();
    for (uint64_t first = 0; first < size; first += at_once) {
      const uint64_t end = std::min(size, first + at_once);
      share_out({first, end}, grain_, work);
      pass(end - first);
    }
  }

  // The same for chunks whose work varies widely. No thread waits for the others until the end.
  template <class Work>
  void for_uneven_chunks(uint64_t size, const Work& work) {
    std::atomic<bool> has_stopped = false;
    std::exception_ptr cause;
    uint64_t passed = 0;
    share_out({0, size}, grain_, [&](Range chunk, unsigned member) {
      if (has_stopped) return;
      work(chunk, member);
      if (member != 0) return;
      try {
        pass(chunk.end - std::exchange(passed, chunk.end));
      } catch (...) {
        cause = std::current_exception();
        has_stopped = true;
      }
    });
    if (cause) std::rethrow_exception(cause);
    pass(size - passed);
  }

  // Like for_chunks for a short step. It reports no progress.
  template <class Work>
  void share_out(Range all, uint64_t chunk, const Work& work) {
    alignas(kCacheLine) std::atomic<uint64_t> next = all.begin;
    const auto take = [&](unsigned member) {
      for (uint64_t begin = 0; (begin = next.fetch_add(chunk)) < all.end;)
        work(Range{begin, std::min(all.end, begin + chunk)}, member);
    };
    all.size() <= chunk ? take(0) : team_.run(take);
  }

  // How many entries the threads take between two reports.
  uint64_t entries_at_once() const { return 64 * grain_ * team_.size(); }

 private:
  Team team_;
  const Job& job_;
  uint64_t length_;
  uint64_t grain_;
  ProgressRange share_;
  uint64_t expected_ = 1;
  uint64_t passed_ = 0;
  uint64_t unreported_ = 0;
};

template <class Entry>
void clear(std::span<Entry> entries, Sorting& sorting) {
  sorting.for_chunks(entries.size(), [&](Range chunk, unsigned /*member*/) {
    std::fill_n(&entries[chunk.begin], chunk.size(), Entry{});
  });
}

}  // namespace calzone
