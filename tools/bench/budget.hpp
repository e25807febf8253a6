// Building from a file within a memory budget, beside the same build in memory.
#pragma once

#include <filesystem>
#include <span>
#include <string>

namespace calzone::bench {

// For those of `backends` that have a target, whose builds in memory are in the folder `indexes`.
std::string budget_report(const std::filesystem::path& text, const std::filesystem::path& indexes,
                          std::span<const std::string> backends);

// The same backends on this text, and on one of 2 GiB that is made from it.
std::string growth_report(const std::filesystem::path& text, const std::filesystem::path& indexes,
                          std::span<const std::string> backends);

}  // namespace calzone::bench
