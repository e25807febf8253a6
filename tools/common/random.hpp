// Random numbers that are the same for one seed on every machine.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <random>

#include "tools/common/program.hpp"

namespace calzone::tools {

class Random {
 public:
  explicit Random(uint64_t seed) : engine_(seed) {}

  // Seeded by CALZONE_SEED, or else differently each time.
  static Random from_environment() {
    const char* const seed = std::getenv("CALZONE_SEED");
    const bool given = seed != nullptr && *seed != '\0';
    return Random(given ? number_argument("CALZONE_SEED", seed) : std::random_device()());
  }

  // For bound > 0. The standard's distributions differ between libraries, so none is used.
  uint64_t below(uint64_t bound) { return engine_() % bound; }

 private:
  std::mt19937_64 engine_;
};

}  // namespace calzone::tools
