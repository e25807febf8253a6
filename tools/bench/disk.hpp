// gn beside a plain suffix array that is bisected on disk: pages and time, cold and warm.
#pragma once

#include <filesystem>
#include <string>

namespace calzone::bench {

// `plain` is the file of that peer.
std::string disk_report(const std::filesystem::path& text, const std::filesystem::path& plain,
                        const std::filesystem::path& gn);

}  // namespace calzone::bench
