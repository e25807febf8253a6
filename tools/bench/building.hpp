// The time and memory of whole builds, against libdivsufsort's time for the sort alone.
#pragma once

#include <filesystem>
#include <span>
#include <string>

namespace calzone::bench {

std::string building_report(const std::filesystem::path& text, const std::filesystem::path& indexes,
                            std::span<const std::string> backends);

// The two sorters on texts that are hard for some.
std::string hard_sorts_report();

}  // namespace calzone::bench
