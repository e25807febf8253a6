#include "src/construct/sort/sorting.hpp"

#include "src/base/cancel.hpp"

namespace calzone {
namespace {

// More would spend their time waiting for each other.
constexpr uint64_t kMostThreads = 32;
constexpr uint64_t kLeastGrainsEach = 8;

}  // namespace

Sorting::Sorting(uint64_t length, uint64_t grain, const Job& job)
    : team_(static_cast<unsigned>(std::min(
          {uint64_t{job.threads()}, kMostThreads, 1 + length / (kLeastGrainsEach * grain)}))),
      job_(job),
      length_(length),
      grain_(grain) {}

void Sorting::begin(ProgressRange share, uint64_t entries) {
  share_ = share;
  expected_ = std::max<uint64_t>(entries, 1);
  passed_ = 0;
}

void Sorting::pass(uint64_t entries) {
  passed_ += entries;
  unreported_ += entries;
  if (unreported_ < entries_at_once()) return;
  unreported_ = 0;
  check_cancelled();
  const double done =
      share_.at(static_cast<double>(std::min(passed_, expected_)) / static_cast<double>(expected_));
  job_.report(kSortingStage, static_cast<uint64_t>(done * static_cast<double>(length_)),
              length_ + 1);
}

}  // namespace calzone
