// Chooses a backend for index=auto. docs/backends.md explains the rules.
#pragma once

#include <string_view>

#include "src/construct/statistics.hpp"
#include "src/engine/backend.hpp"

namespace calzone {

constexpr OptionSpec kPreferOption = choice_option("prefer", "speed|size");

struct Choice {
  const Backend* backend;
  std::string_view options;
};

// Chooses only among the backends that are linked.
Choice choose_backend(const Statistics& text, Basics basics, bool prefer_size,
                      bool streamed = false);

}  // namespace calzone
