// The experiment of Gonzalez (2008) on one text: counting patterns of 20 bytes, locating patterns
// of 5, and extracting pieces of 512.
#pragma once

#include <array>

#include "tools/calzone/client.hpp"
#include "tools/measure/plot.hpp"

namespace calzone::tools {

constexpr std::array<const char*, 3> kQueryNames = {"count", "locate", "extract"};
constexpr std::array<const char*, 3> kQueryUnits = {"ns a pattern byte", "ns an occurrence",
                                                    "ns a byte"};

struct Measurement {
  std::string mode;
  std::string failure = {};  // if not empty, the other members are not set
  bool is_wrong = false;
  uint64_t size = 0;
  uint64_t build_memory = 0;  // including the text
  double build_seconds = 0;
  // The time of each query, in kQueryUnits. It is 0 if the index cannot answer the query.
  std::array<double, 3> times = {};
  // Whether no other index is both as small and as fast.
  std::array<bool, 3> is_unbeaten = {};
};

// Builds and measures each mode in a process of its own, and compares its answers with those of a
// plain suffix array. `options` go to every build. The text is not empty.
std::vector<Measurement> run_experiment(std::string_view text, std::span<const std::string> modes,
                                        const std::string& options, uint64_t seed,
                                        uint64_t queries);

// Returns a panel for each query, with a point for each measurement.
std::vector<Panel> panels_of(std::span<const Measurement> all, uint64_t text_length);

}  // namespace calzone::tools
