// The validator's queries, and how an index's answers to them are judged.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/calzone/progress.hpp"
#include "tools/calzone/subject.hpp"

namespace calzone::tools {

// One pattern to count, locate and display, and one range to extract.
struct Trial {
  uint64_t number = 0;
  std::string pattern;
  Range range;
  uint64_t count = 0;  // by the reference
};

// The trials of these numbers. Each depends on the text, the seed and its number alone.
std::vector<Trial> make_trials(std::string_view text, uint64_t seed, Range numbers,
                               ProgressLine& line);

// A backend's bare name stands for all its modes, and no name for every mode.
std::vector<std::string> modes_named(const std::vector<std::string>& names);

struct Difference {
  uint64_t trial;
  std::string what;
};

// An error from the index is a difference too. `begin` is told the number of each trial.
std::optional<Difference> first_difference(const Subject& index, std::string_view text,
                                           std::span<const Trial> trials,
                                           const std::function<void(uint64_t)>& begin = {});

}  // namespace calzone::tools
