#pragma once

#include <cstdint>
#include <filesystem>

namespace calzone::bench {

constexpr uint64_t kGrownLength = uint64_t{2} << 30;

// Copies of the text. In each after the first, bytes of like frequency trade places, so that it is
// the same kind of text but repeats nothing.
void write_grown(const std::filesystem::path& from, const std::filesystem::path& to,
                 uint64_t length);

}  // namespace calzone::bench
