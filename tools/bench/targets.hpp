// What each backend is to reach, as ratios to a peer in the same run.
#pragma once

#include <string_view>
#include <vector>

#include "tools/bench/figures.hpp"

namespace calzone::bench {

struct Bound {
  enum Kind {
    kAtMostTimes,  // ours over the peer's
    kFasterBy,     // the peer's over ours; the peer's count stands in for its batch
    kAtMost,       // our figure itself
  };

  Column column;
  Kind kind;
  double value;
};

struct Target {
  std::string_view subject;
  std::string_view peer;
  std::vector<std::string_view> texts;
  std::vector<Bound> bounds;
};

std::vector<Target> targets();

}  // namespace calzone::bench
