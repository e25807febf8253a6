// What the benchmark measures of one subject on one text. Lower is better in every column.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>

namespace calzone::bench {

enum Column { kSize, kBuild, kPeak, kCount, kBatch, kLocate, kRare, kExtract, kColumns };

constexpr std::array<const char*, kColumns> kColumnNames = {"size",  "build",  "peak", "count",
                                                            "batch", "locate", "rare", "extract"};

// Locating is also timed for patterns with from these many occurrences to three times as many.
constexpr std::array<uint64_t, 5> kFrequencies = {100, 1000, 10'000, 100'000, 1'000'000};

struct Figures {
  std::string name;
  bool peer = false;
  std::array<std::optional<double>, kColumns> values;

  std::array<std::optional<double>, kFrequencies.size()> by_frequency;
};

inline void keep_best(std::optional<double>& best, double value) {
  best = std::min(value, best.value_or(value));
}

}  // namespace calzone::bench
