// What the benchmark measures of one subject on one text. Lower is better in every column.
#pragma once

#include <array>
#include <optional>
#include <string>

namespace calzone::bench {

enum Column { kSize, kBuild, kPeak, kCount, kBatch, kLocate, kRare, kExtract, kColumns };

constexpr std::array<const char*, kColumns> kColumnNames = {"size",  "build",  "peak", "count",
                                                            "batch", "locate", "rare", "extract"};

struct Figures {
  std::string name;
  bool peer = false;
  std::array<std::optional<double>, kColumns> values;

  void keep_best(Column column, double value) {
    values[column] = std::min(value, values[column].value_or(value));
  }
};

}  // namespace calzone::bench
