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

constexpr std::array<std::string_view, 3> kCompressible = {"english", "sources", "xml"};

// For building a text of about 200 MiB within a budget.
// A speed is libdivsufsort's time for the sort over ours for the index. A peak and a budget are in
// bytes a text byte. 0 stands for none.
struct BuildTarget {
  std::string_view backend;
  unsigned threads;
  double speed;
  double peak;
  double budget;
};

constexpr BuildTarget kBuildTargets[] = {
    {"ssa", 1, 2, 5.3, 0},     {"ssa", 2, 3, 5.3, 0}, {"af", 2, 2.2, 0, 0},  {"rlfm", 2, 2.2, 0, 0},
    {"ssa", 2, 1.2, 1.5, 1.5}, {"lcsa", 2, 1, 10, 0}, {"fmlz", 2, 1, 10, 0}, {"lz", 2, 0, 0, 0}};
constexpr double kMostSerialShare = 0.2;

struct BudgetTarget {
  std::string_view backend;
  double budget;  // bytes a text byte
  double slower;  // than in memory
  bool same_file;
};

constexpr BudgetTarget kBudgetTargets[] = {
    {"ssa", 1.5, 4, true}, {"af", 1.5, 4, true}, {"gn", 0.5, 8, false}};
// Of that time, on 2 GiB.
constexpr double kMostGrowth = 15;

// For gn: shares of the text, and of the pages that plain reads for a frequent pattern.
constexpr double kMostResident = 0.1;
constexpr double kMostOnDisk = 3;
constexpr double kMostLocatePages = 0.6;

// For dyn: against ssa, against the peer, and at ten times the size.
constexpr std::string_view kChangingText = "english";
constexpr double kMostChangingSize = 1.6;
constexpr double kMostChangingCount = 4;
constexpr double kLeastInsertionSpeed = 3;
constexpr double kMostChangeGrowth = 2;

// Of calzone_succinct.h over sdsl-lite's. Rank and select are to be at least as fast.
constexpr double kMostSuccinctSize = 1.15;

// For each number of occurrences, the first is to locate at least as fast as the second.
constexpr std::array<std::string_view, 2> kFasterAtEveryFrequency = {"fmlz optimal", "fmlz"};

constexpr std::array<std::string_view, 2> kTreeTexts = {"dna", "english"};
constexpr double kMostTreeSize = 1.15;
constexpr double kLeastTreeSpeed = 2;

}  // namespace calzone::bench
