// The validator's queries, and how an index's answers to them are judged.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/calzone/client.hpp"

namespace calzone::tools {

// One pattern to count, locate and display, and one range to extract.
struct Trial {
  uint64_t number = 0;
  std::string pattern;
  Range range;
  uint64_t count = 0;  // by the reference
};

// Depends on the text, the seed and its number alone.
Trial make_trial(std::string_view text, uint64_t seed, uint64_t number);

uint64_t count_by_scanning(std::string_view text, std::string_view pattern);

struct Difference {
  uint64_t trial;
  std::string what;
};

// An error from the index is a difference too. `only_counts` leaves out the other queries.
std::optional<Difference> first_difference(const Handle& index, std::string_view text,
                                           std::span<const Trial> trials, bool only_counts);

}  // namespace calzone::tools
