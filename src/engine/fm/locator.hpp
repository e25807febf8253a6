// The interface that FmEngine requires of a way of locating, such as SampledLocator.
#pragma once

#include "src/engine/fm/backward_search.hpp"
#include "src/engine/hits.hpp"

namespace calzone {

// A locator declares these in `kOffers`. The concept demands that each ability is declared exactly
// if its members exist.
struct LocatorOffers {
  // It has find_rows, locate_rows and to_positions, as RowLocator does. Otherwise it has `stream`,
  // as StreamLocator does.
  bool has_rows = false;
  bool works_without_samples = false;
  // prepare(build) runs before the suffix sort.
  bool prepares = false;
  // take_streamed(build) replaces `take` for a text that is not in memory, and returns the BWT. The
  // locator and the representation then also need memory_needed(build).
  bool builds_streamed = false;
};

template <class Locator, class Bwt>
concept LocatorOf = requires(Locator& locator, const Bwt& bwt, const BackwardSearch<Bwt>& search,
                             const SuffixArray& suffixes, const Build& build, CpuLevel cpu,
                             std::span<uint64_t> rows, Hits& hits) {
  // The first runs while the suffix array and the text are in memory, and the second afterwards.
  locator.take(suffixes, build);
  locator.finish(build, bwt);
  // The samples from which `extract` walks.
  locator.starts();

  requires Locator::kOffers.has_rows == requires {
    locator.find_rows(search, cpu, Bytes());
    locator.locate_rows(bwt, cpu, 0, rows);
    locator.to_positions(bwt, cpu, rows);
  };
  requires Locator::kOffers.has_rows != requires { locator.stream(search, cpu, Bytes(), hits); };
  requires Locator::kOffers.prepares == requires { locator.prepare(build); };
  requires Locator::kOffers.builds_streamed == requires { locator.take_streamed(build); };
};

}  // namespace calzone
