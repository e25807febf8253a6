// Random numbers that depend only on the seed, and not on the machine.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <random>

#include "tools/common/program.hpp"

namespace calzone::tools {

class Random {
 public:
  explicit Random(uint64_t seed) : engine_(seed) {}

  // Uses the seed in CALZONE_SEED, or a random seed if that is not set.
  static Random from_environment() {
    const char* const seed = std::getenv("CALZONE_SEED");
    const bool given = seed != nullptr && *seed != '\0';
    return Random(given ? number_argument("CALZONE_SEED", seed) : std::random_device()());
  }

  // Requires bound > 0. The standard distributions are avoided, since libraries implement them
  // differently.
  uint64_t below(uint64_t bound) { return engine_() % bound; }

 private:
  std::mt19937_64 engine_;
};

}  // namespace calzone::tools
