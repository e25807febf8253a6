// The queries of `validate`, and the checks of an index's answers.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/calzone/progress.hpp"
#include "tools/calzone/subject.hpp"

namespace calzone::tools {

inline const Group kTrials = {{"--index", "NAME",
                               "Test this backend in all its modes, or one mode such as 'ssa "
                               "arity=8'; may be repeated (default: every backend)"},
                              {"--options", "STRING", "Additional options for every build"},
                              {"--seed", "N", "The random seed for the queries", "", "1"}};

inline uint64_t queries_in(const Request& request) {
  return number_argument("--queries", request.text("--queries"), 1, 10'000'000);
}

// One pattern to count, locate and display, and one range to extract.
struct Trial {
  uint64_t number = 0;
  std::string pattern;
  Range range;
  uint64_t count = 0;  // the correct count
};

// Returns the trials with these numbers. A trial depends only on the text, the seed and its number.
std::vector<Trial> make_trials(std::string_view text, uint64_t seed, Range numbers,
                               ProgressLine& line);

// Expands each backend name into all its modes. An empty list means every mode of every backend.
std::vector<std::string> modes_named(const std::vector<std::string>& names);

struct Difference {
  uint64_t trial;
  std::string what;
};

// Runs the trials, and returns the first wrong answer or error. `begin` is called with the number
// of each trial before it runs.
std::optional<Difference> first_difference(const Subject& index, std::string_view text,
                                           std::span<const Trial> trials,
                                           const std::function<void(uint64_t)>& begin = {});

}  // namespace calzone::tools
