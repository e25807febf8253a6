// dyn, as documents come and go.
#pragma once

#include <filesystem>
#include <string>

namespace calzone::bench {

// The seconds in which the peer takes in the text, a byte at a time.
double peer_insertion_seconds(std::string_view text);

// `ssa` is that backend's index of the text.
std::string changes_report(const std::filesystem::path& text, const std::filesystem::path& ssa);

}  // namespace calzone::bench
