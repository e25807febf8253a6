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

// The times of a query's rounds, in kQueryUnits. They are 0 if the index cannot answer the query.
struct Timing {
  double fastest = 0;
  double median = 0;
  double slowest = 0;
};

struct Measurement {
  std::string mode;
  std::optional<uint64_t> sample_rate = {};  // if it is one of a sweep
  std::string failure = {};                  // if not empty, the members after the next are not set
  bool is_wrong = false;
  uint64_t size = 0;          // in memory or as a file, whichever is larger
  uint64_t build_memory = 0;  // including the text
  double build_seconds = 0;
  std::array<Timing, 3> times = {};
  // See is_unbeaten in plot.hpp.
  std::array<bool, 3> is_unbeaten = {};

  std::string name() const {
    return sample_rate ? concat(mode, " samplerate=", *sample_rate) : mode;
  }
};

struct Experiment {
  std::vector<std::string> modes;
  std::vector<uint64_t> sample_rates;  // may be empty
  std::string options;                 // of every build
  uint64_t seed;
  uint64_t queries;
};

// Builds each mode at each sample rate that makes a difference to it. It then times them all in
// turn, for several rounds. Each build and each turn has a process of its own. The answers are
// compared with those of a plain suffix array. The text is not empty.
std::vector<Measurement> run_experiment(std::string_view text, const Experiment& experiment);

// Returns a panel for each query, with a point for each measurement.
std::vector<Panel> panels_of(std::span<const Measurement> all, uint64_t text_length);

}  // namespace calzone::tools
