// index=auto: which backend suits a text. docs/backends.md gives the rules and their reasons.
#pragma once

#include <string_view>

#include "src/backend/backend.hpp"
#include "src/construct/statistics.hpp"

namespace calzone {

constexpr OptionSpec kPreferOption = choice_option("prefer", "speed|size");

struct Choice {
  const Backend* backend;
  std::string_view options;
};

// Among the backends that are linked.
Choice choose_backend(const Statistics& text, Basics basics, bool prefer_size,
                      bool streamed = false);

}  // namespace calzone
