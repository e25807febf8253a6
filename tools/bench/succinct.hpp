// calzone_succinct.h beside the structures of sdsl-lite.
#pragma once

#include <filesystem>
#include <string>

namespace calzone::bench {

std::string succinct_report(const std::filesystem::path& text);

}  // namespace calzone::bench
