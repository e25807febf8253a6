// How building and querying follow the text's length, and querying the number of threads.
#pragma once

#include <filesystem>
#include <span>

#include "tools/bench/subject.hpp"

namespace calzone::bench {

constexpr std::string_view kScalingText = "sources";

// At 20 MiB, 200 MiB and 2 GiB, made from the text.
std::string lengths_report(const std::filesystem::path& text, const std::filesystem::path& indexes,
                           const Recipe& recipe);

// Their indexes of the text are in the folder `indexes`.
std::string threads_report(const std::filesystem::path& text, const std::filesystem::path& indexes,
                           std::span<const Recipe> recipes);

}  // namespace calzone::bench
