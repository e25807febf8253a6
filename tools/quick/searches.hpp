// The searches beyond count, locate and extract, timed with two libraries.
#pragma once

#include <array>
#include <vector>

#include "tools/bench/library.hpp"

namespace calzone::bench {

constexpr std::array kSearchNames = {"regex", "grep", "scan", "mismatches", "edits", "cursor"};

// For each search, the second library's time over the first's; or nothing, if the index cannot do
// it. Fails if their answers differ.
std::vector<std::string> compare_searches(const std::array<Library, 2>& libraries,
                                          const std::array<std::string, 2>& paths,
                                          std::string_view text);

}  // namespace calzone::bench
